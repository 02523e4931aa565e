"""The binary formats, each through its own library, which is imported when needed."""

import struct
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from sensorvet.errors import InputError
from sensorvet.formats.binary.edf import edf_offer, is_edf
from sensorvet.formats.binary.isolation import survives
from sensorvet.formats.binary.wfdb_records import WFDB_ROWS, wfdb_header, wfdb_offer
from sensorvet.formats.offer import Offer
from sensorvet.formats.options import ReadOptions
from sensorvet.recordings.files import open_input, suffix_of, unpacked
from sensorvet.recordings.names import listed
from sensorvet.recordings.notices import log
from sensorvet.recordings.signals import Signals

__all__ = ["WFDB_ROWS", "format_of", "log", "offer", "read", "read_matrix", "wfdb_header"]

NUMPY_MAGIC = b"\x93NUMPY"
MATLAB_MAGIC = b"MATLAB"
C3D_KEY = 0x50
C3D_BLOCK = 512
# Well over what the library needs for a sound file. A damaged one may ask for any amount.
C3D_BASE_MEMORY = 64 << 20
C3D_MEMORY_PER_BYTE = 500


@contextmanager
def _reading(path: Path, kind: str) -> Iterator[None]:
    """These libraries answer a damaged file with exceptions of any type."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: not a readable {kind}; it may be damaged or cut short"
        ) from error


def _start(path: Path, count: int = 6) -> bytes:
    with open_input(path) as file:
        return file.read(count)


def _matlab(path: Path, variable: str | None) -> Any:
    from scipy.io import loadmat

    with _reading(path, "MATLAB file of version 7 or earlier"):
        contents = loadmat(str(unpacked(path)), appendmat=False)
    matrices = {
        name: value
        for name, value in contents.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiuc" and value.size > 1
    }
    if variable in matrices or (variable is None and len(matrices) == 1):
        return matrices[variable or next(iter(matrices))]
    raise InputError(
        f"{path}: name a matrix with --variable; it holds {listed(list(matrices)) or 'none'}"
    )


def read_matrix(path: Path, variable: str | None = None) -> tuple[Any, bool] | None:
    """A .npy or .mat file's matrix, and whether it is the latter; None for any other file."""
    if (start := _start(path)) == NUMPY_MAGIC:
        with _reading(path, "NumPy file"):
            matrix = np.load(unpacked(path), mmap_mode="r")
    elif start == MATLAB_MAGIC or suffix_of(path) == ".mat":
        matrix = _matlab(path, variable)
    else:
        return None
    if matrix.dtype.kind not in "fiu" or matrix.ndim not in (1, 2) or not matrix.size:
        raise InputError(f"{path}: holds {matrix.dtype} of shape {matrix.shape}, not a real matrix")
    return matrix, start != NUMPY_MAGIC


def _c3d_frames(parameters: Any) -> int | None:
    """The count of a long trial, for which the 16 bits of the header are too few."""
    trial = parameters.get("TRIAL", {})
    fields = [trial.get(f"ACTUAL_{end}_FIELD", {}).get("value", ()) for end in ("START", "END")]
    start, end = (
        sum((int(word) & 0xFFFF) << 16 * n for n, word in enumerate(f[:2])) for f in fields
    )
    if end:
        return end - max(start, 1) + 1
    long_frames = parameters["POINT"].get("LONG_FRAMES", {}).get("value", ())
    return int(long_frames[0]) if len(long_frames) else None


def _c3d(path: Path) -> Signals:
    import ezc3d

    with _reading(path, "C3D file"):
        first, last, data_block = struct.unpack_from("<6xHH6xH", _start(path, C3D_BLOCK))
        if unpacked(path).stat().st_size < max(min(data_block, 255) - 1, 2) * C3D_BLOCK:
            raise InputError(f"{path}: the C3D file ends before its data; is it cut short?")
        load = partial(ezc3d.c3d, str(unpacked(path)))
        if not survives(
            load, C3D_BASE_MEMORY + C3D_MEMORY_PER_BYTE * unpacked(path).stat().st_size
        ):
            raise InputError(f"{path}: not a readable C3D file; it is damaged or cut short")
        content = load()
        analog, samples = content["parameters"]["ANALOG"], content["data"]["analogs"][0].T
        if not samples.size:
            raise InputError(f"{path}: has no analog channels")
        rate, width = float(analog["RATE"]["value"][0]), samples.shape[1]
        per_frame = len(samples) // content["data"]["points"].shape[-1]
        frames = _c3d_frames(content["parameters"]) if last == 0xFFFF else last - first + 1
        labels, units = (
            [
                value
                for more in ("", "2", "3")
                for value in analog.get(name + more, {}).get("value", ())
            ]
            for name in ("LABELS", "UNITS")
        )
    count = frames * per_frame if frames and frames > 0 else len(samples)
    if len(samples) < count:
        raise InputError(f"{path}: holds {len(samples):,} of {count:,} samples; is it cut short?")
    names = [*labels, *map(str, range(len(labels) + 1, width + 1))][:width]
    return Signals.of(samples[:count], names, [*units, *[""] * width][:width], rate, str(path))


def format_of(path: Path) -> str | None:
    """None for text and workbooks."""
    if wfdb_header(path):
        return "WFDB"
    start, suffix = _start(path, 256), suffix_of(path)
    if start.startswith(NUMPY_MAGIC):
        return ".npy"
    if start.startswith(MATLAB_MAGIC) or suffix == ".mat":
        return ".mat"
    if is_edf(start) or (suffix in (".edf", ".bdf") and start[:2] in (b"0 ", b"\xffB")):
        return "EDF"
    return ".c3d" if suffix == ".c3d" or (start[1:2] == bytes([C3D_KEY]) and start[0] < 9) else None


def offer(path: Path, options: ReadOptions) -> Offer | None:
    """The channels of a binary file; None for text and workbooks."""
    if header := wfdb_header(path):
        return wfdb_offer(header)
    if found := read_matrix(path, options.variable):
        matrix = found[0].T if found[0].shape[0] < found[0].shape[-1] else found[0]
        return Offer.of(Signals.of(matrix, source=str(path)))
    if (kind := format_of(path)) == "EDF":
        return edf_offer(path)
    return Offer.of(_c3d(path)) if kind else None


def read(path: Path, options: ReadOptions) -> Signals | None:
    """Its usual channels; None for text and workbooks."""
    found = offer(path, options)
    return found.pick(found.usual) if found else None
