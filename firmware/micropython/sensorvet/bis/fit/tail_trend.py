"""The shape of the sweep's high-frequency end, as c_core/src/bis/fit/tail_trend.c."""

from micropython import const
from sensorvet.arithmetic.fixed import exp2, log2, quick_ratio
from sensorvet.bis.fit.equations import COLUMNS, add_bin, cleared, solve
from sensorvet.bis.fit.model import LOG2_HZ, ONE, Model, R, X
from sensorvet.bis.sweep import Sweep, clamp_bits

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/bis/fit.toml: _*
_HEIGHT = const(0)
_X_SLOPE = const(1)
_R_SLOPE = const(2)
_DISTANCE = const(3)
_MISFIT = const(4)
_SLOPE_ERROR = const(5)
_FEATURE_LIMIT = const(1 << 23)  # 8.0 in Q20
_TAIL_REACH = const(20971520)  # 1.25 in Q24
_FARTHEST_POINT = const(1 << 26)  # 4 in Q24
_RESULT_FEATURES = const(9)
_RESULT_RESIDUAL = const(59)
_RESULT_NOISE = const(60)
_LOG2_RINF = const(0)
_LOG2_SPREAD = const(1)
_LOG2_FC_HZ = const(2)
_FEWEST_BINS = const(8)
_SLOPE_ERROR_BITS = const(6)
# End of generated text.


def tail_features(sweep: Sweep, bins: "list[list[int]]", model: Model, words: "Any") -> bool:
    """Takes the result's residual and noise, and writes its features. False for too few bins."""
    # (R0 - Rinf) tan(alpha pi / 4) / 2.
    height = model.spread * quick_ratio(model.sine, ONE + model.cosine, 30) >> 31
    sums = cleared()
    for count in range(_FEWEST_BINS):
        log2_hz, r, x = bins[LOG2_HZ][-1 - count], bins[R][-1 - count], bins[X][-1 - count]
        distance = model.log2_top_hz - log2_hz
        if count >= 3 and distance > _TAIL_REACH:
            break
        if distance > _FARTHEST_POINT:
            return False
        # A parabola's three terms in Q12, and then -X and R in Q11 heights, within +-4.
        octaves = -distance >> 12
        x = clamp_bits(quick_ratio(-x, height, 11), 13)
        r = clamp_bits(quick_ratio(r - bins[R][-1], height, 11), 13)
        add_bin(sums, [1 << 12, octaves, octaves * octaves >> 14, x, r, 0], [0] * COLUMNS)
    solve(sums, 3)
    # -X at the top, and the slopes of -X and R. They are Q23, and features are Q20 within +-2^3.
    value, x_slope, r_slope = sums[0][3], sums[1][3], sums[1][4]
    features, parameters = memoryview(words)[_RESULT_FEATURES:], model.parameters
    # The trend may cross the axis where no reading does.
    if sweep.high_x <= 0:
        value = max(value, 0)
    features[_HEIGHT] = clamp_bits(value >> 3, 23)
    features[_X_SLOPE] = clamp_bits(x_slope >> 3, 23)
    features[_R_SLOPE] = clamp_bits(r_slope >> 3, 23)
    features[_DISTANCE] = clamp_bits((model.log2_top_hz - parameters[_LOG2_FC_HZ]) >> 4, 23)
    # The residual and the noise are Q15.
    features[_MISFIT] = words[_RESULT_RESIDUAL] << 5
    error = log2(words[_RESULT_NOISE]) - (log2(sweep.count) >> 1)
    error += parameters[_LOG2_RINF] - parameters[_LOG2_SPREAD]
    features[_SLOPE_ERROR] = min(exp2(error, _SLOPE_ERROR_BITS + 5), _FEATURE_LIMIT)
    return True
