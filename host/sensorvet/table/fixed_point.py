"""Turning real numbers into the kernel's integers."""

import numpy as np
from numpy.typing import ArrayLike

from sensorvet.arrays import Floats, Words
from sensorvet.errors import TableError

# Generated from schema/status.toml: MISSING SATURATED FULL_SCALE
# Pass this in place of a reading that was not taken.
MISSING = -(2**31)
# Pass this, with the reading's sign, in place of one that was out of range.
SATURATED = 2147483647
# Streams take 24-bit readings: one that reaches +-this counts as saturated.
FULL_SCALE = 8388607
# End of generated text.


def to_readings(values: ArrayLike, scale: ArrayLike = 1) -> Words:
    """Round samples. NaN becomes MISSING, and what does not fit becomes +-SATURATED."""
    with np.errstate(over="ignore"):
        rounded = np.clip(np.rint(np.multiply(values, scale, dtype=float)), -SATURATED, SATURATED)
    return np.where(np.isnan(rounded), MISSING, rounded).astype(np.int32)


def quantize(values: ArrayLike, fraction_bits: int, what: str) -> Words:
    """Round coefficients, and refuse any that does not fit in a word."""
    scaled = np.rint(np.asarray(values, float) * 2.0**fraction_bits)
    if not np.all(np.abs(scaled) <= SATURATED):
        raise TableError(f"cannot quantize {what}: a value overflows Q{fraction_bits} in 32 bits")
    return np.asarray(scaled, np.int32)


def quantize_log2(values: ArrayLike, what: str) -> Words:
    """Base-2 logarithms in Q16. Zero and infinity become the bounds that the kernels take."""
    return quantize(np.log2(np.clip(np.asarray(values, float), 2.0**-64, 2.0**64)), 16, what)


def input_exponent(
    values: Floats, largest: float, headroom: int, whole_numbers: bool = True
) -> int:
    """The power of ten that turns values into counts. With `whole_numbers`, those that fit are
    counts already."""
    finite = values[np.isfinite(values)]
    fit = whole_numbers and largest * headroom < FULL_SCALE
    if not largest or (fit and np.array_equal(finite, finite.round())):
        return 0
    return int(np.clip(np.floor(np.log10(FULL_SCALE / headroom) - np.log10(largest)), -300, 300))


def require_agreement(fixed: ArrayLike, exact: ArrayLike) -> None:
    """Refuse a table whose decisions, on a trial, are not those of its float model."""
    differing = np.not_equal(fixed, exact)
    if differing.sum() > 1 + differing.size // 10:
        raise TableError(
            f"quantizing changes {differing.mean():.0%} of the model's decisions; "
            "are the readings too coarse, or too far from zero, for 24 bits?"
        )
