"""The host's side of a channels table."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from sensorvet.arrays import Floats, Words
from sensorvet.channels import advice, ecg_input
from sensorvet.channels.ecg_input import as_ecg, with_leads
from sensorvet.channels.leads import ELECTRODES, LEADS, SWAPS, swap_matrix
from sensorvet.channels.simulation import RATE_HZ, simulate
from sensorvet.channels.windows import LONGEST, SHORTEST
from sensorvet.detection.sensor_scores import SCORE_LIMIT, SENSOR_RESULT, sensor_verdict
from sensorvet.detection.streams import StreamDetector
from sensorvet.detection.verdict import Verdict
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.recordings.matching import listed, with_columns, with_units
from sensorvet.recordings.signals import Signals, as_signals
from sensorvet.table import Table
from sensorvet.table.fixed_point import MISSING, to_readings

REASONS = {1: f"the window has fewer than {SHORTEST} samples"}
ECG_UNITS, TYPICAL_SWING_MV = ecg_input.ECG_UNITS, ecg_input.TYPICAL_SWING_MV
GRADES = {1: "acceptable", 2: "unacceptable"}
# SV_CHANNELS_ABSENT
ABSENT = MISSING + 2
RESULT = [*SENSOR_RESULT, ("electrodes", "<i4")]
ECG_RESULT = [(name, "<i4") for name in ("grade", "swapped", "swap_score", "absent", "untested")]

log = logging.getLogger(__name__)


def _named(bits: int, names: list[str] | tuple[str, ...]) -> list[str]:
    return [name for bit, name in enumerate(names) if int(bits) >> bit & 1]


def _briefly(tests: list[str]) -> str:
    """Each kind of test once, as in "exchange of LA-RA, V1-V2"."""
    kinds: dict[str, list[str]] = {}
    for test in tests:
        kind, _, subject = test.partition(" of ")
        kinds.setdefault(kind, []).append(subject.replace(" and ", "-"))
    return "; ".join(f"{kind} of {listed(own)}" for kind, own in kinds.items()) or "nothing"


def swapped_pair(bits: int) -> list[str]:
    """The electrodes of a result's `swapped` word, in the order in which they are usually said."""
    pair = _named(bits, ELECTRODES)
    return next((list(known) for known in SWAPS if {*known} == {*pair}), pair)


class ChannelsDetector(StreamDetector):
    unit = "window"
    shown = ("swapped", "electrodes", "grade")
    stages = MappingProxyType({"scores": ("f_ratio", "scores")})
    windows = range(SHORTEST, LONGEST + 1)
    record_type = np.dtype(RESULT)

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.width, _, self.window = table.words("SHAP")[:3].tolist()
        self.calibrated = "ROWS" in table.sections
        # Whether it has the rules that compare the leads of any patient, and takes any subset.
        self.is_ecg = "ECGP" in table.sections and not self.calibrated
        # Samples from the end of a window to its verdict, unless the window is shorter.
        self.delay = int(table.words("PACE")[1]) if "PACE" in table.sections else 0
        if self.is_ecg:
            self.record_type = np.dtype(RESULT + ECG_RESULT)

    def read(self, path: Path, options: ReadOptions) -> Signals:
        recording = super().read(path, options)
        if absent := [name for name in self.table.sensors if name not in recording.names]:
            # Any sound signal in these leads shows which tests they allow.
            probe = simulate(self.window / RATE_HZ).picked([*map(LEADS.index, recording.names)])
            skipped = self.verdict(0, self.records(probe)[0], probe).details["untested"]
            log.info("%s: has no %s; not tested: %s", path, listed(absent), _briefly(skipped))
        return recording

    def accept(self, recording: Any) -> Signals:
        if self.calibrated or not self.rate_hz:
            return super().accept(recording)
        if self.is_ecg:
            leads = as_ecg(with_leads(as_signals(recording)), self.rate_hz)
            return with_units(leads, self.units[: len(leads.names)])
        leads = with_columns(as_signals(recording), self.table.sensors)
        return super().accept(as_ecg(leads, self.rate_hz))

    def _with_absent(self, readings: Words, names: tuple[str, ...]) -> Words:
        samples = np.full((len(readings), self.width), ABSENT, np.int32)
        samples[:, [*map(LEADS.index, names)]] = readings
        return samples

    def blocks(self, recording: Signals, window: int | None = None) -> Iterator[Words]:
        """`window` is in samples of the file, which may have been resampled."""
        own = window and round(window / recording.stride)
        if own != window and own not in self.windows:
            ends = (np.ceil(SHORTEST * recording.stride), LONGEST * recording.stride)
            raise InputError("--window is {:,.0f} to {:,.0f} at this file's rate".format(*ends))
        if not self.is_ecg:
            return super().blocks(recording, own)
        self.check_window(own)
        readings = (to_readings(chunk, self.scales[:1]) for chunk in recording.chunks())
        return self.blocks_of((self._with_absent(each, recording.names) for each in readings), own)

    def _ecg_details(self, record: np.void, verdict: Verdict) -> dict[str, Any]:
        absent, pair = _named(record["absent"], LEADS), swapped_pair(record["swapped"])
        skipped = _named(record["untested"], self.table.meta.get("tests", ()))
        details = {
            "grade": GRADES.get(int(record["grade"])),
            "swapped": pair,
            "swap_score": round(int(record["swap_score"]) / SCORE_LIMIT, 3),
            "absent": absent,
            # That an absent lead was not tested goes without saying.
            "untested": [t for t in skipped if t.removeprefix("consistency of ") not in absent],
        }
        steps = [advice.for_exchange(pair)] if pair else []
        if verdict.sensors:
            limbs = verdict.details.get("electrodes", ())
            steps.append(advice.for_leads(verdict.label, verdict.sensors, limbs))
        if verdict.verdict != "ok":
            details["advice"] = "; then ".join(steps) or advice.TOO_SHORT
        return details

    def verdict(self, index: int, record: np.void, recording: Signals) -> Verdict:
        names = self.table.meta.get("electrodes", ())
        details = {"electrodes": _named(record["electrodes"], names)} if names else {}
        verdict = sensor_verdict(self.table, index, record, REASONS, **details)
        if self.is_ecg:
            return replace(verdict, details=verdict.details | self._ecg_details(record, verdict))
        if verdict.verdict != "ok":
            said = advice.for_channels(verdict.label) if verdict.sensors else advice.TOO_SHORT
            return replace(verdict, details=verdict.details | {"advice": said})
        return verdict

    def typical(self, rng: np.random.Generator) -> Floats:
        leads = simulate(min(4 * self.window, 3000) / RATE_HZ, int(rng.integers(2**31))).samples
        steps = 2.0 ** (self.table.words("CHAN")[::5] - 6)
        return np.asarray(leads[:, np.arange(self.width) % 12] * 1000 * steps)

    def stress(self, rng: np.random.Generator) -> dict[str, list[Words]]:
        runs = super().stress(rng)
        if self.is_ecg:
            # The rules need long windows: one with an exchange, and one of five leads with noise.
            length = max(int(self.table.words("SHAP")[3]), SHORTEST)
            good = np.resize(self.typical(rng), (length, self.width))
            exchanged = good @ swap_matrix(SWAPS[rng.integers(len(SWAPS))])
            some = ("III", "aVR", "V4", "V5", "V6")
            noisy = good[:, [*map(LEADS.index, some)]]
            noisy[:, 2] += 500 * rng.normal(size=length)
            readings = [to_readings(exchanged), self._with_absent(to_readings(noisy), some)]
            runs["exchanged and absent leads"] = list(self.blocks_of(readings, length))
        return runs

    def describe(self) -> dict[str, Any]:
        return {"window": self.window, "calibrated": self.calibrated, "delay": self.delay}
