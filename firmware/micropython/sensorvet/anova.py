"""As c_core/src/anova.c, which gives the formulas."""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, long_ratio, ratio, scale, sqrt
from sensorvet.scores import HIGHEST_SCORE, SCORE_BITS, SCORE_LIMIT, median

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/anova.toml: _*
_CRITICAL_F = const(0)
_CRITICAL_T = const(1)
_ERROR_BITS = const(15)
_LSD_BITS = const(16)
# End of generated text.


def anova(errors: "list[int]", count: int, limits: "Any", sign: int) -> "tuple[int, list[int]]":
    """The F ratio, and the scores."""
    shift = _ERROR_BITS - bit_length(max(errors))
    totals, squares = [0] * count, 0
    for i in range(count):
        for j in range(count):
            if i != j:
                error = scale(errors[i * count + j], shift)
                totals[i] += error
                squares += error * error
    n, squared_totals = count - 1, sum(total * total for total in totals)
    between = count * squared_totals - sum(totals) ** 2
    within = n * squares - squared_totals
    f_ratio = ratio(between * (n - 1), within * n, SCORE_BITS)
    lsd = limits[_CRITICAL_T] * sqrt(long_ratio(within, count * (n - 1), _LSD_BITS + 1))
    highest = HIGHEST_SCORE if f_ratio > limits[_CRITICAL_F] else SCORE_LIMIT
    middle, scores = median(totals), []
    for total in totals:
        lead = max(sign * (total - middle), 0)
        scores.append(min(ratio(lead, lsd, _LSD_BITS + SCORE_BITS), highest))
    return f_ratio, scores
