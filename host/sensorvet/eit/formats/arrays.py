"""Frames in .npy and .mat files, real or complex."""

from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sensorvet.errors import InputError
from sensorvet.formats.binary.matrices import MATLAB_MAGIC, NUMPY_MAGIC
from sensorvet.recordings.files import suffix_of, unpacked
from sensorvet.recordings.matching import listed


def is_matlab(path: Path, start: bytes) -> bool:
    named = suffix_of(path) == ".mat" and not start.startswith(NUMPY_MAGIC)
    return named or start.startswith(MATLAB_MAGIC)


def matrices_in(path: Path, start: bytes) -> dict[str, NDArray[Any]]:
    """By name, a file's matrices of numbers. The one in a .npy file has no name."""
    from scipy.io import loadmat

    matlab, file = is_matlab(path, start), unpacked(path)
    try:
        found = (
            loadmat(str(file), appendmat=False) if matlab else {"": np.load(file, mmap_mode="r")}
        )
    except Exception as error:  # These libraries answer a damaged file with any type.
        kind = "MATLAB file of version 7 or earlier" if matlab else "NumPy file"
        raise InputError(f"{path}: not a readable {kind}: {error}") from error
    return {
        name: np.atleast_2d(value)
        for name, value in found.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiuc"
        if value.size > 1 and value.ndim <= 2
    }


def read_matrix(path: Path, start: bytes, variable: str | None) -> NDArray[Any]:
    matrices = matrices_in(path, start)
    if not is_matlab(path, start) and not matrices:
        raise InputError(f"{path}: holds no matrix of numbers, one row a frame")
    if variable in matrices or (len(matrices) == 1 and (variable is None or "" in matrices)):
        return matrices.get(variable or "", next(iter(matrices.values())))
    raise InputError(
        f"{path}: name a matrix with --variable; it holds {listed(list(matrices)) or 'none'}"
    )
