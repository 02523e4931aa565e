"""The host's side of an eit table: its input, its verdicts and its repairs."""

import io
import logging
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from types import MappingProxyType
from typing import Any

import numpy as np

from sensorvet.arrays import Flags, Floats, Words
from sensorvet.detection.sensor_scores import SCORE_LIMIT, SENSOR_RESULT, sensor_verdict
from sensorvet.detection.streams import StreamDetector
from sensorvet.detection.verdict import Verdict
from sensorvet.eit.frame_order import arranged
from sensorvet.eit.frames import require_ring, typical_sizes
from sensorvet.eit.quantizer import LABELS
from sensorvet.eit.reading import read_frames
from sensorvet.eit.repair import repaired
from sensorvet.eit.ring import Ring
from sensorvet.eit.simulation import simulate
from sensorvet.errors import InputError, TableError
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.vendors.packed_frames import PACKED, read_packed
from sensorvet.recordings.csv_output import to_csv
from sensorvet.recordings.signals import Signals, as_signals
from sensorvet.table import Table
from sensorvet.table.fixed_point import FULL_SCALE, input_exponent

REASONS = {
    1: "the detector took this frame as its reference, or is learning from it",
    2: "a reading is missing, and no electrode is to blame",
    3: "a reading is out of range, and no electrode is to blame",
    4: "the frame repeats the one before, or is empty",
    5: "there is no signal, or too many electrodes are off to tell which",
}
REFERENCE, REPEATED = 1, 4
ADVICE = {
    "inconsistent": "Check the electrode's contact with the skin, and its cable.",
    "displaced": "Check that the electrode lies where it did, and that its gel has not dried.",
    "stuck": "Check the instrument's channel for this electrode.",
    "open": "Attach the electrode, or mend its cable.",
    "swapped": "Exchange the cables of the two electrodes.",
}

log = logging.getLogger(__name__)


def frame_exponent(frames: Floats) -> int:
    """By the typical frame, so that a wild electrode does not cost the others their resolution."""
    return input_exponent(frames, float(typical_sizes(frames).max()), 2)


class EitDetector(StreamDetector):
    unit = "frame"
    stages = MappingProxyType({"scores": ("f_ratio", "scores"), "repair": ("repaired",)})
    windows = range(1, 1025)

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        electrodes, skip, self.width, _ = table.words("RING").tolist()
        self.adaptive = table.method == "default" and "ADPT" in table.sections
        self.ring = Ring(electrodes, skip, int(table.words("ADPT")[0]) if self.adaptive else None)
        if self.width not in self.ring.widths[:2]:
            raise TableError("the table's frames do not fit its ring")
        self.calibrated = "REFR" in table.sections
        self.record_type = np.dtype([*SENSOR_RESULT, ("repaired", "<i4", self.width)])

    def read(self, path: Path, options: ReadOptions) -> Signals:
        ring = self.ring
        return self.accept(
            read_frames(path, options, ring.electrodes, ring.skip, ring.measure_skip)
        )

    def accept(self, recording: Any) -> Signals:
        frames = as_signals(recording)
        require_ring(frames, self.ring)
        return (
            frames
            if isinstance(recording, Signals) and len(frames.names) in self.ring.widths[:2]
            else arranged(frames, self.ring)
        )

    def scales_for(self, recording: Signals) -> Floats:
        if self.calibrated and not self.adaptive:
            return self.scales
        started = next((each for each in recording.chunks() if np.nan_to_num(each).any()), None)
        start = recording.head if started is None else started
        if self.calibrated:
            # Another instrument's voltages would be too coarse or too large at the table's scale.
            level = typical_sizes(start).max() * self.scales[0]
            if np.abs(self.table.words("REFR")).max() / 4 < level < FULL_SCALE / 1.5:
                return self.scales
        return np.array([10.0 ** frame_exponent(start)])

    def blocks(self, recording: Signals, window: int | None = None) -> Iterator[Words]:
        return super().blocks(recording.mapped(lambda x: self.ring.resized(x, self.width)), window)

    def verdict(self, index: int, record: np.void, recording: Signals) -> Verdict:
        said = sensor_verdict(self.table, index, record, REASONS)
        if said.label == "swapped":
            said.details["swapped"] = sorted(said.sensors[:2], key=int)
        if said.label in ADVICE:
            said.details["advice"] = ADVICE[said.label]
        # Some instruments write their first frame twice.
        doubled = index == 1 and record["reason"] == REPEATED
        return replace(said, reference=bool(doubled or record["reason"] == REFERENCE))

    def unit_of(self, verdict: Verdict) -> str:
        return "window" if verdict.details["stop"] > verdict.index + 1 else self.unit

    def correct(self, recording: Signals) -> Floats:
        frames, records = recording.samples, self.records(recording)
        bad = records["scores"][:, : self.ring.electrodes] > SCORE_LIMIT
        live = records["reason"] < REPEATED
        gross = records["label"] >= LABELS.index("open")
        if gross[live].all() and live.any() and not self.calibrated:
            log.warning("%s: has no sound frame to repair the others from", recording.source)
            return frames
        calibration = self.table.words("REFR") / self.scales if self.calibrated else None
        fixed = frames.copy()
        if live.any():
            judged = records["reason"][live] != REFERENCE
            fixed[live] = repaired(
                self.table, self.ring, frames[live], bad[live], calibration, judged
            )
        return fixed

    def _packed(self, frames: Floats, source: Path, suffix: str) -> bytes:
        if self.ring != Ring():
            raise InputError(f"a {suffix} file holds 16 electrodes with adjacent pairs only")
        if suffix == ".raw":
            return self.ring.resized(frames, PACKED[suffix][0]).astype("<f4").tobytes()
        # The values after the voltages are other channels, which carry over.
        same = source.suffix.lower() == suffix
        packed = np.array(read_packed(source)) if same else np.zeros((len(frames), 256), "<f4")
        packed[:, : PACKED[suffix][1]] = 0
        packed[:, self.ring.kept(frames.shape[1])] = frames
        return packed.tobytes()

    def corrected_file(self, recording: Signals, source: Path, target: Path) -> bytes:
        frames, suffix, file = self.correct(recording), target.suffix.lower(), io.BytesIO()
        if suffix == ".eit":
            raise InputError("--corrected writes .get, .RAW, .mat, .npy or .csv, and not .eit")
        if suffix in PACKED:
            return self._packed(frames, source, suffix)
        if suffix == ".npy":
            np.save(file, frames)
        elif suffix == ".mat":
            from scipy.io import savemat

            square = np.zeros((self.ring.electrodes**2, len(frames)))
            square[self.ring.in_square[self.ring.kept(frames.shape[1])]] = frames.T
            savemat(file, {"frames": square})  # type: ignore[arg-type]
        else:
            pairs = self.ring.pairs[self.ring.kept(frames.shape[1])] + 1
            return to_csv([f"d{drive}m{pair}" for drive, pair in pairs], frames.tolist())
        return file.getvalue()

    def typical(self, rng: np.random.Generator) -> Floats:
        frames = self.ring.resized(simulate(self.ring, 32, int(rng.integers(2**31))), self.width)
        if not self.calibrated:
            return frames * 10.0 ** frame_exponent(frames)
        return np.asarray(self.table.words("REFR") * (1 + (frames / frames[0] - 1) / 10))

    def victims(self, rng: np.random.Generator) -> Flags:
        return np.asarray(
            self.ring.members(self.width)[rng.integers(self.ring.electrodes, size=2)].any(axis=0)
        )

    def describe(self) -> dict[str, Any]:
        return {
            "electrodes": self.ring.electrodes,
            "skip": self.ring.skip,
            "measure_skip": self.ring.steps[1] - 1,
            "values_in_a_frame": self.width,
            "calibrated": self.calibrated,
            "learns": self.adaptive,
        }
