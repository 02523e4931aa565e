"""Frames from any file: docs/eit-input.md lists the formats."""

import logging
from pathlib import Path
from typing import Any

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.eit.formats import arrays, draeger, sciospec, swisstom
from sensorvet.eit.formats.voltages import frames_in_pieces
from sensorvet.eit.layout import (
    Frames,
    arranged,
    fits_a_ring,
    full_order,
    ring_for,
    stated_ring,
    usual_ring,
)
from sensorvet.eit.ring import Ring
from sensorvet.errors import InputError
from sensorvet.formats.binary.matrices import NUMPY_MAGIC, read_matrix
from sensorvet.formats.binary.wfdb_records import wfdb_header
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_signals
from sensorvet.recordings.files import open_input, suffix_of, unpacked
from sensorvet.recordings.signals import Signals

__all__ = [
    "PACKED",
    "arranged",
    "describe_frames",
    "fits_a_ring",
    "full_order",
    "holds_frames",
    "log",
    "read_frames",
    "read_jacobian",
    "read_packed",
    "ring_for",
]

# Values of 32 bits in a frame, and how many of them are voltages.
PACKED = {".get": (256, 208), ".raw": (104, 104)}
IMAGES = {".bin": "Dräger", ".zri": "Sentec"}
DRAEGER_IMAGE_BYTES = (4358, 4382)
# A matrix with shorter sides than this is more likely to hold other signals.
WIDE = 64

log = logging.getLogger(__name__)


def _start(path: Path) -> bytes:
    with open_input(path) as file:
        return file.read(128)


def _device(path: Path) -> str | None:
    """The name of the instrument's format that a file or folder is in."""
    if path.is_dir() or suffix_of(path) == ".setup":
        return sciospec.NAME
    start, is_named = _start(path), suffix_of(path) == ".eit"
    if draeger.recognizes(start):
        return draeger.NAME
    return next(
        (each.NAME for each in (swisstom, sciospec) if is_named and each.recognizes(start)), None
    )


def read_packed(path: Path) -> Any:
    """All values of a .get or .RAW file, one row a frame."""
    length = PACKED[suffix_of(path)][0]
    with open_input(path) as file:
        size = file.seek(0, 2)
    if size % (4 * length):
        raise InputError(
            f"{path}: {size:,} bytes is not a whole number of {4 * length}-byte frames; "
            "is it cut short?"
        )
    return np.memmap(unpacked(path), "<f4", "r").reshape(-1, length)


def _read_device(path: Path, device: str, skip: int, measure_skip: int | None) -> Frames:
    if device == sciospec.NAME:
        return sciospec.read(path, measure_skip)
    return draeger.read(path) if device == draeger.NAME else swisstom.read(path, skip)


def _read_matrix(path: Path, variable: str | None, ring: Ring | None, skip: int) -> Signals:
    """MATLAB has one column a frame and NumPy one row, unless only the other side fits."""
    matrix = arrays.read_matrix(path, start := _start(path), variable)
    usual, turned = (matrix.T, matrix) if arrays.is_matlab(path, start) else (matrix, matrix.T)
    fits = [
        (
            bool(ring and width in ring.widths),
            bool(usual_ring(width, skip)) and (not ring or width > WIDE),
        )
        for width in (usual.shape[1], turned.shape[1])
    ]
    frames = turned if fits[1] > fits[0] else usual
    return frames_in_pieces(path, len(frames), frames.__getitem__)


def read_frames(
    path: str | Path,
    options: ReadOptions | None = None,
    electrodes: int | None = None,
    skip: int = 0,
    measure_skip: int | None = None,
) -> Signals:
    """Read a recording as full or half frames, one row a frame, in the order of `Ring`.

    Args:
        path: A file, or the folder of a Sciospec recording.
        options: What the file leaves open, such as `variable` or `frame_order`.
        electrodes: 8 to 32; by the file if unsaid.
        skip: Electrodes between the two of a drive pair. A device's file overrides a skip of 0.
        measure_skip: The same for a measuring pair, if it differs.
    """
    path, options = Path(path), options or ReadOptions()
    if device := _device(path):
        frames = _read_device(path, device, skip, measure_skip)
        stated_ring(frames, electrodes, skip, measure_skip)
        return frames
    suffix, start = suffix_of(path), _start(path)
    if suffix in IMAGES:
        raise InputError(
            f"{path}: a {IMAGES[suffix]} {suffix} file holds images and no voltages; "
            "give the .eit file of the same recording"
        )
    if suffix == ".eit":
        raise InputError(f"{path}: is no .eit file of Dräger, Swisstom or Sciospec")
    from_zero, order = arrays.is_matlab(path, start), options.frame_order
    if suffix in PACKED:
        signals = Signals.of(read_packed(path)[:, : PACKED[suffix][1]], source=str(path))
    elif from_zero or start.startswith(NUMPY_MAGIC):
        asked = Ring(electrodes, skip, measure_skip) if electrodes else None
        signals = _read_matrix(path, options.variable, asked, skip)
    else:
        signals = read_signals(path, options)
    ring = ring_for(len(signals.names), signals.source, electrodes, skip, measure_skip)
    return arranged(signals, ring, from_zero, order)


def holds_frames(path: Path, options: ReadOptions) -> bool:
    """Whether a file or folder is in one of the formats that only EIT uses, or is a matrix with a
    side that fits a ring. Delimited text is not looked at."""
    if path.is_dir():
        return any(sciospec.recognizes(_start(each)) for each in sciospec.frame_files(path)[:1])
    if wfdb_header(path):
        return False
    suffix, start = suffix_of(path), _start(path)
    if suffix == ".bin":
        return any(path.stat().st_size % size == 0 for size in DRAEGER_IMAGE_BYTES)
    if suffix in (*PACKED, *IMAGES, ".eit") or _device(path):
        return True
    if not (arrays.is_matlab(path, start) or start.startswith(NUMPY_MAGIC)):
        return False
    matrices = arrays.matrices_in(path, start)
    chosen = [matrices[options.variable]] if options.variable in matrices else matrices.values()
    return any(size > WIDE and fits_a_ring(size) for each in chosen for size in each.shape)


def describe_frames(path: Path, options: ReadOptions) -> dict[str, Any]:
    """What `info` says of a recording."""
    frames = read_frames(path, options)
    assert isinstance(frames, Frames)
    ring, device = frames.ring, _device(path)
    found = {
        "holds": "EIT frames",
        "frames": sum(map(len, frames.chunks())),
        "values_in_a_frame": len(frames.names),
        "electrodes": ring.electrodes,
    }
    if frames.stated or ring != Ring(ring.electrodes):
        found |= {"skip": ring.skip, "measure_skip": ring.steps[1] - 1}
    rate = {"rate_hz": frames.rate_hz} if frames.rate_hz else {}
    return ({"format": device} if device else {}) | found | rate


def read_jacobian(path: str | Path, ring: Ring, variable: str | None = None) -> Floats:
    """Read a sensitivity matrix, with one row for each measurement of a full frame.

    Args:
        path: A .mat or .npy file.
        ring: The ring that it is for.
        variable: The matrix's name, if a .mat file has several.
    """
    if not (found := read_matrix(Path(path), variable)):
        raise InputError(f"{path}: a Jacobian is a .mat or .npy file")
    matrix = np.atleast_2d(np.array(found[0], float))
    matrix = matrix if len(matrix) in ring.widths else matrix.T
    if len(matrix) not in ring.widths:
        raise InputError(
            f"{path}: has shape {found[0].shape}, but this ring has {ring.widths[0]} measurements"
        )
    if len(matrix) == len(ring.half) < len(ring.pairs):
        return matrix[ring.place_in_half]
    return matrix[full_order(ring, matrix, found[1], str(path))]
