"""The primitives of c_core/src/fixed.h, which documents them."""

from array import array

from micropython import const
from sensorvet.arithmetic.lookup import EXP2, LOG2
from sensorvet.status import SATURATED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/curves.toml: _*
_CURVE_BITS = const(24)
_CURVE_STEP_BITS = const(7)
_CURVE_FRACTION_BITS = const(14)
# End of generated text.
_X_BITS = const(_CURVE_STEP_BITS + _CURVE_FRACTION_BITS)
_X_MASK = const((1 << _X_BITS) - 1)
# `long_ratio` is exact for operands of so many bits.
_EXACT_BITS = const(29)

# The bit length of each byte.
_LENGTHS = b"\0" + b"".join(bytes([bits + 1]) * (1 << bits) for bits in range(8))


def zeros(count: int, code: str = "i") -> "Any":
    """A range gives the size without a second buffer, which would leave a hole in the heap."""
    if code == "b":
        # Its elements could not hold a range.
        return array(code, bytes(count))
    values = array(code, range(count))
    fill(values)
    return values


def fill(values: "Any", value: int = 0) -> None:
    for i in range(len(values)):
        values[i] = value


def signed(word: int) -> int:
    """Its low 32 bits, as an int32_t."""
    return ((word & 0xFFFFFFFF) ^ 0x80000000) - 0x80000000


def clamp(value: int, limit: int) -> int:
    if value > limit:
        return limit
    return -limit if value < -limit else value


def bit_length(value: int) -> int:
    value, length = abs(value), 0
    while value > 0xFFFF:
        value >>= 16
        length += 16
    return length + (8 + _LENGTHS[value >> 8] if value > 0xFF else _LENGTHS[value])


def shifted(value: int, bits: int) -> int:
    """Rounded down."""
    return value << bits if bits >= 0 else value >> -bits


def scale(value: int, bits: int) -> int:
    """Rounded half up."""
    return value << bits if bits >= 0 else ((value >> (-bits - 1)) + 1) >> 1


def long_ratio(numerator: int, denominator: int, bits: int) -> int:
    """The magnitudes are normalized to 63 and to 32 bits. It saturates at 2^62."""
    if not numerator:
        return 0
    size = 1 << 62
    if denominator:
        top, bottom = bit_length(numerator), bit_length(denominator)
        quotient = (abs(numerator) << (63 - top)) // shifted(abs(denominator), 32 - bottom)
        shift = bits + top - bottom - (63 - 32)
        if bit_length(quotient) + shift <= 62:
            size = scale(quotient, shift)
    return -size if (numerator < 0) != (denominator < 0) else size


def ratio(numerator: int, denominator: int, bits: int) -> int:
    if (
        0 <= bits < _EXACT_BITS
        and 0 <= numerator < 1 << (_EXACT_BITS - bits)
        and 0 < denominator < 1 << _EXACT_BITS
    ):
        # The same bits, without a long integer.
        return ((numerator << (bits + 1)) // denominator + 1) >> 1
    return clamp(long_ratio(numerator, denominator, bits), SATURATED)


def quick_ratio(numerator: int, denominator: int, bits: int) -> int:
    """The magnitudes are normalized to 32 and to 16 bits. It saturates at 2^30."""
    if not numerator:
        return 0
    size = 1 << 30
    if denominator:
        top, bottom = bit_length(numerator), bit_length(denominator)
        down = 30 - bits + bottom - top
        if down >= 0:
            quotient = (abs(numerator) << (32 - top)) // shifted(abs(denominator), 16 - bottom)
            size = min(quotient << (30 - 16) >> min(down, 31), size)
    return -size if (numerator < 0) != (denominator < 0) else size


def sqrt(value: int) -> int:
    root = 0
    for bit in range(31, -1, -1):
        trial = root + (1 << bit)
        if trial * trial <= value:
            root = trial
    return root


def interpolate(curve: "Any", x: int) -> int:
    """y[n] + (y[n + 1] - y[n]) * fraction, where `x`, in Q21, lies that fraction into step n."""
    n = x >> _CURVE_FRACTION_BITS
    below: int = curve[n]
    step: int = curve[n + 1] - below
    # The fraction is taken in two halves of 7 bits, so that each product stays a small integer.
    high, low = (x >> 7) & 0x7F, x & 0x7F
    return below + ((step * high + (step * low >> 7)) >> 7)


def log2(value: int) -> int:
    """log2(2^whole * (1 + x)) = whole + log2(1 + x)"""
    whole = bit_length(value | 1) - 1
    x = value >> (whole - _X_BITS) if whole > _X_BITS else value << (_X_BITS - whole)
    return (whole << _CURVE_BITS) + interpolate(LOG2, x & _X_MASK)


def log2_q16(value: int) -> int:
    return log2(value) >> (_CURVE_BITS - 16)


def exp2(power: int, bits: int) -> int:
    """2^(whole + x) = 2^x * 2^whole"""
    whole, x = power >> _CURVE_BITS, (power >> (_CURVE_BITS - _X_BITS)) & _X_MASK
    if whole + bits > 30:
        return SATURATED
    if whole + bits < -1:
        return 0
    return scale(interpolate(EXP2, x), whole + bits - _CURVE_BITS)
