"""How `info` knows a file of frames, and what it says of one."""

from pathlib import Path
from typing import Any

from sensorvet.eit.frames import WIDE, Frames, fits_a_ring
from sensorvet.eit.reading import read_frames
from sensorvet.eit.ring import Ring
from sensorvet.formats.binary.matrices import frame_matrices, matrix_format
from sensorvet.formats.binary.wfdb_records import wfdb_header
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.vendors.tomographs import is_from_tomograph, makers_format
from sensorvet.inspection import Inspector
from sensorvet.recordings.signals import Signals


def _is_frame_width(width: int) -> bool:
    return width > WIDE and fits_a_ring(width)


class EitInspector(Inspector):
    holds = "EIT frames"

    def knows_file(self, path: Path, options: ReadOptions) -> bool:
        """A format that only EIT uses, or a matrix with a side that fits a ring."""
        if not path.is_dir() and wfdb_header(path):
            return False
        if is_from_tomograph(path):
            return True
        if path.is_dir() or not matrix_format(path):
            return False
        matrices = frame_matrices(path)
        chosen = [matrices[options.variable]] if options.variable in matrices else matrices.values()
        return any(_is_frame_width(side) for matrix in chosen for side in matrix.shape)

    def knows_signals(self, signals: Signals) -> bool:
        return _is_frame_width(len(signals.names)) and not any(signals.units)

    def describe(self, path: Path, options: ReadOptions) -> dict[str, Any]:
        frames = read_frames(path, options)
        assert isinstance(frames, Frames)
        ring, name = frames.ring, makers_format(path)
        found: dict[str, Any] = {"format": name} if name else {}
        found |= {
            "holds": self.holds,
            "frames": sum(map(len, frames.chunks())),
            "values_in_a_frame": len(frames.names),
            "electrodes": ring.electrodes,
        }
        if frames.stated or ring != Ring(ring.electrodes):
            found |= {"skip": ring.skip, "measure_skip": ring.steps[1] - 1}
        if frames.rate_hz:
            found["rate_hz"] = frames.rate_hz
        return found
