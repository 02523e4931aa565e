"""The arithmetic of values and their errors, as in c_core/src/pca/relations/formulas.c."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, exp2, log2

# Generated from schema/pca/relations.toml: _*
_FINE_LOG_BITS = const(24)
_WEIGHT_BITS = const(14)
_LOG_BITS = const(16)
_VALUE_BITS = const(24)
_LARGEST = const(1 << 24)  # 2^VALUE_BITS
_NO_VALUE = const(-1)
_LOG2_E = const(94548)  # 1.4426950408889634 in Q16
_SMALL_ERROR_BITS = const(15)
_LN_2_BITS = const(6)
_LN_2 = const(45)  # 0.6931471805599453 in Q6
# End of generated text.

UNIT_WEIGHT = 1 << _WEIGHT_BITS


def weigh(value: int, weight: int) -> int:
    """value * weight / 2^14, rounded down. In two parts, it stays a small integer."""
    high, low = value >> _WEIGHT_BITS, value & (UNIT_WEIGHT - 1)
    return high * weight + (low * weight >> _WEIGHT_BITS)


def logarithm(value: int) -> int:
    return log2(max(value, 1)) >> (_FINE_LOG_BITS - _LOG_BITS)


def power_of_two(power: int) -> int:
    power = clamp(power, _VALUE_BITS << _LOG_BITS)
    return exp2(power << (_FINE_LOG_BITS - _LOG_BITS), 0)


def error_of_logarithm(value: int, error: int) -> int:
    """error / (value - error) / ln 2"""
    if error < 0:
        return _NO_VALUE
    if value <= error:
        # What is surely negative breaks any product. What may be zero says nothing.
        return 0 if value < -error else _NO_VALUE
    least = value - error
    if error >> _SMALL_ERROR_BITS:
        down = _VALUE_BITS - _SMALL_ERROR_BITS
        error, least = error >> down, (least >> down) + 1
    return min(error * _LOG2_E // least, _LARGEST)


def error_of_power(value: int, error: int) -> int:
    """value * min(the logarithm's error * ln 2, 1)"""
    if error < 0:
        return _NO_VALUE
    share = error * _LN_2 >> (_LOG_BITS + _LN_2_BITS - _WEIGHT_BITS)
    return weigh(value, min(share, UNIT_WEIGHT))
