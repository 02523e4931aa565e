"""The arithmetic of values and their errors, as in c_core/src/pca/relations/formulas.c."""

from sensorvet.arithmetic.fixed import clamp, exp2, log2
from sensorvet.pca.relations import schema
from sensorvet.pca.relations.schema import LARGEST, NO_VALUE, WEIGHT_BITS
from sensorvet.pca.schema import FINE_LOG_BITS

UNIT_WEIGHT = 1 << WEIGHT_BITS


def weigh(value: int, weight: int) -> int:
    """value * weight / 2^14, rounded down. In two parts, it stays a small integer."""
    high, low = value >> WEIGHT_BITS, value & (UNIT_WEIGHT - 1)
    return high * weight + (low * weight >> WEIGHT_BITS)


def logarithm(value: int) -> int:
    return log2(max(value, 1)) >> (FINE_LOG_BITS - schema.LOG_BITS)


def power_of_two(power: int) -> int:
    power = clamp(power, schema.VALUE_BITS << schema.LOG_BITS)
    return exp2(power << (FINE_LOG_BITS - schema.LOG_BITS), 0)


def error_of_logarithm(value: int, error: int) -> int:
    """error / (value - error) / ln 2"""
    if error < 0:
        return NO_VALUE
    if value <= error:
        # What is surely negative breaks any product. What may be zero says nothing.
        return 0 if value < -error else NO_VALUE
    least = value - error
    if error >> schema.SMALL_ERROR_BITS:
        down = schema.VALUE_BITS - schema.SMALL_ERROR_BITS
        error, least = error >> down, (least >> down) + 1
    return min(error * schema.LOG2_E // least, LARGEST)


def error_of_power(value: int, error: int) -> int:
    """value * min(the logarithm's error * ln 2, 1)"""
    if error < 0:
        return NO_VALUE
    share = error * schema.LN_2 >> (schema.LOG_BITS + schema.LN_2_BITS - WEIGHT_BITS)
    return weigh(value, min(share, UNIT_WEIGHT))
