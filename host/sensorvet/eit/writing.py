"""Repaired frames as a file, for `--corrected`."""

import io
from pathlib import Path

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.eit.ring import Ring
from sensorvet.errors import InputError
from sensorvet.formats.vendors.packed_frames import PACKED, read_packed
from sensorvet.recordings.csv_output import to_csv


def _packed(ring: Ring, frames: Floats, suffix: str, source: Path) -> bytes:
    if ring != Ring():
        raise InputError(f"a {suffix} file holds 16 electrodes with adjacent pairs only")
    values, voltages = PACKED[suffix]
    if suffix == ".raw":
        return ring.resized(frames, values).astype("<f4").tobytes()
    # The values after the voltages are other channels, which carry over.
    same = source.suffix.lower() == suffix
    packed = np.array(read_packed(source)) if same else np.zeros((len(frames), values), "<f4")
    packed[:, :voltages] = 0
    packed[:, ring.kept(frames.shape[1])] = frames
    return packed.tobytes()


def file_of(ring: Ring, frames: Floats, suffix: str, source: Path) -> bytes:
    """`suffix` is in lower case, and `source` is the file that the frames came from."""
    kept, file = ring.kept(frames.shape[1]), io.BytesIO()
    if suffix == ".eit":
        raise InputError("--corrected writes .get, .RAW, .mat, .npy or .csv, and not .eit")
    if suffix in PACKED:
        return _packed(ring, frames, suffix, source)
    if suffix == ".npy":
        np.save(file, frames)
    elif suffix == ".mat":
        from scipy.io import savemat

        square = np.zeros((ring.electrodes**2, len(frames)))
        square[ring.in_square[kept]] = frames.T
        savemat(file, {"frames": square})  # type: ignore[arg-type]
    else:
        return to_csv([f"d{drive}m{pair}" for drive, pair in ring.pairs[kept] + 1], frames.tolist())
    return file.getvalue()
