from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from sensorvet.arma.adaptive.model import Adaptation, GainTest
from sensorvet.arma.adaptive.schema import LEVEL_BITS, Settings
from sensorvet.arma.method import ArmaMethod
from sensorvet.arma.schema import BATCH, SAMPLE_LIMIT, STOP_CAUSES, Cause
from sensorvet.arrays import Floats
from sensorvet.detection.verdict import Verdict
from sensorvet.table import Table
from sensorvet.table.records import names_of


def _adaptation_of(settings: Settings, unit: float) -> Adaptation:
    """As the kernel has it. `unit` is one peak, in the kernel's units."""
    least = 2.0**-LEVEL_BITS
    gain = GainTest(
        window=settings.gain_batches * BATCH,
        step=settings.gain_step,
        amplitude=settings.amplitude / unit / (BATCH if settings.gain_step >= BATCH else 1),
        baseline=(settings.baseline - SAMPLE_LIMIT) / unit,
        limits=(1 / max(settings.gain_fall, least), 1 / max(settings.gain_rise, least)),
        baseline_shift=settings.baseline_shift,
    )
    return Adaptation(
        usual_peak=max(settings.usual_peak, 1) / unit,
        min_scale=settings.min_scale,
        max_scale=settings.max_scale,
        gain=gain if settings.gain_batches else None,
        held=settings.held_limit / unit,
    )


class AdaptiveMethod(ArmaMethod):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.adaptation = _adaptation_of(Settings.read(table), self.unit)

    def scales_of_limits(self, verdicts: Iterable[Verdict]) -> Iterator[float]:
        scale, stops = 1.0, set(names_of(Cause(STOP_CAUSES)))
        for verdict in verdicts:
            yield scale
            if not stops & set(verdict.details["causes"]):
                scale = self.adaptation.next_scale(scale, verdict.details["max_error"])

    def typical(self, force: Floats, scale: float, rng: np.random.Generator) -> Floats:
        """Sound at first and then ever livelier, so that the limits have something to follow."""
        growth, gain = np.linspace(1, 2, len(force))[:, None], self.adaptation.gain
        signal = self.adaptation.usual_peak / 4 * rng.normal(size=force.shape)
        if gain and not gain.of_noise:
            signal = gain.baseline + gain.amplitude * force / force.max()
        return np.asarray((self.middle / scale + self.peak / scale * growth * signal) * scale)

    def describe(self) -> dict[str, Any]:
        adaptation, gain = self.adaptation, self.adaptation.gain
        return super().describe() | {
            "limit_scales": [round(adaptation.min_scale, 2), round(adaptation.max_scale, 2)],
            "gain_limits": [round(limit, 2) for limit in gain.limits] if gain else [],
        }
