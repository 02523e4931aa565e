from collections.abc import Iterable, Iterator, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np

from sensorvet.arma.adaptation import Adaptation
from sensorvet.arma.decision import decide
from sensorvet.arma.model import CAUSES, LABELS, STOP_CAUSES
from sensorvet.arma.quantizer import (
    BANDS_WORD,
    DEBOUNCE_WORD,
    PEAK_WORD,
    SAMPLE_BITS,
    SEGMENT_WORD,
    adaptation_of,
    process_of,
)
from sensorvet.arma.simulation import simulate
from sensorvet.arrays import Floats
from sensorvet.detection.streams import StreamDetector
from sensorvet.detection.verdict import OUTCOMES, Verdict
from sensorvet.recordings.signals import Signals
from sensorvet.table import Table

ERROR_BITS = 16
_WORDS = (
    "verdict",
    "label",
    "causes",
    "length",
    "max_error",
    "max_error_at",
    "rms_error",
    "alarms",
    "strides",
    "stride_samples",
)
# By cause. One that can bring on others comes before them.
ADVICE = {
    "missing": "readings are missing: check the logger, its power and its link to the sensor",
    "range": "a reading is far outside all that training saw: check the wiring and the unit",
    "stuck": "the reading does not change: check for a dead, frozen or saturated sensor",
    "gain": "the amplitude changed suddenly: check the gain, the range switch and the mounting",
    "held": "a value was repeated and then jumped: check whether the logger lost the sensor",
    "noise": "the signal is noisier than usual: check the cable, its shield and the supply",
    "spike": "a single reading is wrong: leave it out, and check the connector if it recurs",
    "cycle": "the cycle paused or stuttered: check whether the activity itself did",
    "jump": "the signal jumped: check whether the sensor was moved, cleaned or recalibrated",
}


def causes_of(bits: int) -> list[str]:
    return [cause for bit, cause in enumerate(CAUSES) if bits >> bit & 1]


def leading_cause(causes: Sequence[str], alarms: int) -> str:
    """The one that explains most. With none, the samples in the warning band tell what it was."""
    return next((each for each in ADVICE if each in causes), "spike" if alarms == 1 else "jump")


class ArmaDetector(StreamDetector):
    unit = "segment"
    shown = ("max_error", "rms_error", "stride_s", "causes")
    stages = MappingProxyType(
        {
            "prediction": ("rms_error", "max_error", "max_error_at"),
            "cycle": ("strides", "stride_samples"),
        }
    )
    windows = range(16, 2**20 + 1)
    record_type = np.dtype([(name, "<i4") for name in _WORDS])
    width = 1

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        words = table.words("ARMA").astype(float)
        (lowest, bits), peak = words[:2], max(words[PEAK_WORD], 1) / 2**8
        # In peaks, as training left them.
        self.bands = words[BANDS_WORD : BANDS_WORD + 3] / peak
        # In the unit of the training signal.
        self.mean = (lowest + 2 ** (bits - 1)) / self.scales[0]
        self.peak = peak * 2 ** (bits - SAMPLE_BITS) / self.scales[0]
        self.adaptation = adaptation_of(table)

    def scales_of_limits(self, verdicts: Iterable[Verdict]) -> Iterator[float]:
        """What the error limits were multiplied by in each segment of a stream."""
        scale = 1.0
        for verdict in verdicts:
            yield scale
            if self.adaptation and not set(verdict.details["causes"]) & set(STOP_CAUSES):
                scale = self.adaptation.next_scale(scale, verdict.details["max_error"])

    def verdict(self, index: int, record: np.void, recording: Signals) -> Verdict:
        words = dict(zip(_WORDS, record.tolist(), strict=True))
        details: dict[str, Any] = {
            **{name: round(words[name] / 2**ERROR_BITS, 5) for name in ("max_error", "rms_error")},
            **{name: words[name] for name in ("max_error_at", "alarms", "strides")},
            "causes": causes_of(words["causes"]),
        }
        if words["strides"]:
            details["stride_samples"] = round(words["stride_samples"] / words["strides"], 2)
            if rate_hz := recording.rate_hz or self.rate_hz:
                details["stride_s"] = round(details["stride_samples"] / rate_hz, 3)
        if words["verdict"]:
            details["cause"] = leading_cause(details["causes"], words["alarms"])
            details["advice"] = ADVICE[details["cause"]]
        sensors = self.table.sensors if words["verdict"] else ()
        return Verdict(
            index, OUTCOMES[words["verdict"]], LABELS[words["label"]], sensors, None, details
        )

    def conclude(self, verdicts: Iterable[Verdict]) -> dict[str, Any]:
        return dict(decide(verdicts))

    def typical(self, rng: np.random.Generator) -> Floats:
        lowest, bits = self.table.words("ARMA")[:2].tolist()
        force = simulate(40, int(rng.integers(2**31))).samples
        if adaptation := self.adaptation:
            # Sound at first and then ever livelier, so that the limits have something to follow.
            growth, gain = np.linspace(1, 2, len(force))[:, None], adaptation.gain
            signal = adaptation.usual_peak / 4 * rng.normal(size=force.shape)
            if gain and not gain.of_noise:
                signal = gain.baseline + gain.amplitude * force / force.max()
            return np.asarray((self.mean + self.peak * growth * signal) * self.scales[0])
        return np.asarray(lowest + 2**bits * (0.5 + (force - force.mean()) / force.max() / 8))

    def describe(self) -> dict[str, Any]:
        process = process_of(self.table)
        ar_radius, ma_radius = process.radii()
        words, adaptation = self.table.words("ARMA").tolist(), self.adaptation or Adaptation(0)
        gain = adaptation.gain
        ends = np.array([words[0], words[0] + 2 ** words[1]]) / self.scales[0]
        return {
            "segment": words[SEGMENT_WORD],
            "bands": self.bands.round(4).tolist(),
            "ar": process.ar.round(5).tolist(),
            "ma": process.ma.round(5).tolist(),
            "largest_ar_root": round(ar_radius, 4),
            "largest_ma_root": round(ma_radius, 4),
            "range": [float(f"{end:.6g}") for end in ends],
            "follows_level": process.is_integrated,
            "limit_scales": [
                round(each, 2) for each in (adaptation.min_scale, adaptation.max_scale)
            ],
            "cycle_test": self.table.method == "default" and words[DEBOUNCE_WORD] > 0,
            "gain_limits": [round(limit, 2) for limit in gain.limits] if gain else [],
        }
