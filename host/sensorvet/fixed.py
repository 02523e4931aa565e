"""Turning real numbers into the kernel's integers."""

import numpy as np
from numpy.typing import ArrayLike

from sensorvet.arrays import Words
from sensorvet.errors import TableError

MISSING = -(2**31)
SATURATED = 2**31 - 1


def to_readings(values: ArrayLike) -> Words:
    """Round samples. NaN becomes MISSING, and what does not fit becomes +-SATURATED."""
    rounded = np.clip(np.rint(np.asarray(values, float)), -SATURATED, SATURATED)
    return np.where(np.isnan(rounded), MISSING, rounded).astype(np.int32)


def quantize(values: ArrayLike, fraction_bits: int, what: str) -> Words:
    """Round coefficients, and refuse any that does not fit in a word."""
    scaled = np.rint(np.asarray(values, float) * 2.0**fraction_bits)
    if not np.all(np.abs(scaled) <= SATURATED):
        raise TableError(f"cannot quantize {what}: a value overflows Q{fraction_bits} in 32 bits")
    return np.asarray(scaled, np.int32)
