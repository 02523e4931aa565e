"""The Goe-MF II's .get and the Sheffield system's .RAW files: frames of floats, and no header."""

from pathlib import Path
from typing import Any

import numpy as np

from sensorvet.errors import InputError
from sensorvet.recordings.files import open_input, suffix_of, unpacked

# Values of 32 bits in a frame, and how many of them are voltages.
PACKED = {".get": (256, 208), ".raw": (104, 104)}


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
