from collections.abc import Iterable, Sequence
from types import MappingProxyType
from typing import Any

import numpy as np

from sensorvet.arma.decision import decide
from sensorvet.arma.method import ArmaMethod
from sensorvet.arma.model import LABELS
from sensorvet.arma.quantizer import process_of
from sensorvet.arma.schema import ERROR_BITS, MAX_SEGMENT, MIN_SEGMENT, RESULT, Cause
from sensorvet.arma.simulation import simulate
from sensorvet.arrays import Floats
from sensorvet.detection.streams import StreamDetector
from sensorvet.detection.verdict import OUTCOMES, Verdict
from sensorvet.recordings.signals import Signals
from sensorvet.table import Table
from sensorvet.table.records import names_of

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
    return list(names_of(Cause(bits)))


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
    windows = range(MIN_SEGMENT, MAX_SEGMENT + 1)
    record_type = np.dtype(RESULT)
    ranking = "label", LABELS
    width = 1
    method: ArmaMethod

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        # In peaks, as training left them.
        self.bands = np.divide(self.method.parameters.bands, self.method.unit)
        # In the unit of the training signal.
        self.mean, self.peak = np.divide([self.method.middle, self.method.peak], self.scales[0])

    def verdict(self, index: int, record: np.void, recording: Signals) -> Verdict:
        words = {name: int(record[name]) for name, _ in RESULT}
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
        force = simulate(40, int(rng.integers(2**31))).samples
        return self.method.typical(force, self.scales[0], rng)

    def describe(self) -> dict[str, Any]:
        process, parameters = process_of(self.table), self.method.parameters
        ar_radius, ma_radius = process.radii()
        ends = parameters.lowest, parameters.lowest + 2**parameters.range_bits
        return {
            "segment": parameters.segment,
            "bands": self.bands.round(4).tolist(),
            "ar": process.ar.round(5).tolist(),
            "ma": process.ma.round(5).tolist(),
            "largest_ar_root": round(ar_radius, 4),
            "largest_ma_root": round(ma_radius, 4),
            "range": [float(f"{end / self.scales[0]:.6g}") for end in ends],
            "follows_level": process.is_integrated,
            **self.method.describe(),
        }
