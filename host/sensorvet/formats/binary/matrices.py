"""Matrices in NumPy's .npy and MATLAB's .mat files."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sensorvet.errors import InputError
from sensorvet.formats.binary.isolation import failing_plainly
from sensorvet.recordings.files import start_of, suffix_of, unpacked
from sensorvet.recordings.names import listed

NUMPY_MAGIC = b"\x93NUMPY"
MATLAB_MAGIC = b"MATLAB"

Matrix = NDArray[Any]


def matrix_format(path: Path) -> str | None:
    """`.npy` or `.mat`, by a file's first bytes or else by its name; None for any other file."""
    if (start := start_of(path)).startswith(NUMPY_MAGIC):
        return ".npy"
    return ".mat" if start.startswith(MATLAB_MAGIC) or suffix_of(path) == ".mat" else None


def is_matlab(path: Path) -> bool:
    return matrix_format(path) == ".mat"


def _format_name(path: Path) -> str:
    return "MATLAB file of version 7 or earlier" if is_matlab(path) else "NumPy file"


def _variables(path: Path) -> Mapping[str, Any]:
    """By name. The one in a .npy file has none."""
    if not is_matlab(path):
        return {"": np.load(unpacked(path), mmap_mode="r")}
    from scipy.io import loadmat

    return loadmat(str(unpacked(path)), appendmat=False)


def _numeric(variables: Mapping[str, Any]) -> dict[str, Matrix]:
    return {
        name: value
        for name, value in variables.items()
        if isinstance(value, np.ndarray) and value.dtype.kind in "fiuc" and value.size > 1
    }


def _chosen(path: Path, matrices: Mapping[str, Matrix], variable: str | None) -> Matrix:
    if variable in matrices or (variable is None and len(matrices) == 1):
        return matrices[variable or next(iter(matrices))]
    raise InputError(
        f"{path}: name a matrix with --variable; it holds {listed(list(matrices)) or 'none'}"
    )


def read_matrix(path: Path, variable: str | None = None) -> tuple[Matrix, bool] | None:
    """A file's real matrix, and whether the file is MATLAB's; None for a file of another format."""
    if not matrix_format(path):
        return None
    with failing_plainly(path, _format_name(path)):
        variables = _variables(path)
    matrix = _chosen(path, _numeric(variables), variable) if is_matlab(path) else variables[""]
    if matrix.dtype.kind not in "fiu" or matrix.ndim not in (1, 2) or not matrix.size:
        raise InputError(f"{path}: holds {matrix.dtype} of shape {matrix.shape}, not a real matrix")
    return matrix, is_matlab(path)


def frame_matrices(path: Path) -> dict[str, Matrix]:
    """By name, the matrices that could hold frames: real or complex, and of two dimensions."""
    try:
        variables = _variables(path)
    except Exception as error:  # The libraries answer a damaged file with any type.
        raise InputError(f"{path}: not a readable {_format_name(path)}: {error}") from error
    numeric = _numeric(variables).items()
    return {name: np.atleast_2d(value) for name, value in numeric if value.ndim <= 2}


def read_frame_matrix(path: Path, variable: str | None) -> Matrix:
    matrices = frame_matrices(path)
    if is_matlab(path):
        return _chosen(path, matrices, variable)
    if not matrices:
        raise InputError(f"{path}: holds no matrix of numbers, one row a frame")
    return matrices[""]
