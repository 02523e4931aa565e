"""The noise test, as c_core/src/eit/adaptive/noise.c."""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, fill
from sensorvet.scores import SCORE_LIMIT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.adaptive.state import State

# Generated from schema/eit/adaptive.toml: _*
_INCONSISTENT = const(1)
_MEAN_BITS = const(4)
_LEVEL_BITS = const(4)
_FIRST_NOISE = const(1 << 10)
_FINEST_NOISE = const(210)  # 5e-05 in Q22
_COARSEST_NOISE = const(1 << 20)  # 0.25 in Q22
_NOISE_FLOOR_SHIFT = const(2)
_PART_BITS = const(12)  # DIRECTION_BITS - PREDICTION_BITS
_MISMATCH_QUARTERS = const(3)
_MISMATCH_BITS = const(10)
_NOISE_BITS = const(7)
_USUAL = const(128)  # 1 in Q7
_LEAST_FIRST_REST = const(1)  # 0.0078125 in Q7
_LOUDER = const(192)  # 1.5 in Q7
_MOST_NOISY = const(3)
_WIDENING = const(8)
_WIDENING_FRAMES = const(5)
_TREND_SHIFT = const(2)
_PRIOR_FRAMES = const(4)
_SLOWEST_SHIFT = const(6)
_FAULT_BOUND = const(2)
_LEARNING_FRAMES = const(3)
_WINDOW_FACTOR = const(5)
_NOISE_RATIO = const(8)
# End of generated text.


def _set_equal_noise(state: "State", level: int) -> None:
    fill(state.noise, level)
    state.mean_noise = level


def start(state: "State", levels: "Any") -> None:
    """From a calibration's levels, or from equal ones if they are None."""
    if levels is None:
        _set_equal_noise(state, _FIRST_NOISE)
        return
    total = 0
    for i in range(state.eit.width):
        state.noise[i] = levels[i]
        total += levels[i]
    state.mean_noise = total // state.eit.width


def _least_noise(state: "State") -> int:
    return max(state.mean_noise >> _NOISE_FLOOR_SHIFT, _FINEST_NOISE)


def _weigh_residuals(state: "State") -> None:
    loops, space, width = state.loops, state.space, state.eit.width
    space.predict(space.narrow)
    amount, _ = space.fit(space.predicted)
    part = 0 if amount < 0 else min(amount, 1 << _PART_BITS)
    total = loops.residual_sizes(space.narrow, space.predicted, part, state.residuals)
    if state.frames == 1:
        _set_equal_noise(state, min(space.mean_change(total, width), _COARSEST_NOISE))

    # Times a number of quarters, the square has the mismatch's fraction bits.
    square = part * part >> (2 * _PART_BITS + 2 - _MISMATCH_BITS)
    mismatch = square * _MISMATCH_QUARTERS
    near_zero = (total // width * mismatch >> (_MISMATCH_BITS + 1)) + 1
    least = max(_least_noise(state), near_zero << space.exponent)
    down, out = space.exponent - _LEVEL_BITS, state.found.evidence
    loops.weigh_noise(state.residuals, state.noise, space.predicted, least, down, mismatch, out)


def _rank(state: "State") -> None:
    found, ratio = state.found, state.settings[_NOISE_RATIO]
    ratio += _WIDENING * ratio // (state.frames + _WIDENING_FRAMES)
    if state.frames == 1:
        found.rank(_LEAST_FIRST_REST, ratio, _MOST_NOISY)
        rest = min(found.rest >> _MEAN_BITS, _USUAL)
        _set_equal_noise(state, state.mean_noise * rest >> _NOISE_BITS)
    else:
        found.rank(_USUAL, ratio, _MOST_NOISY)
    if found.rest > _LOUDER << _MEAN_BITS:
        state.frames = min(state.frames, state.settings[_LEARNING_FRAMES])


def _follow_scores(state: "State") -> None:
    found, trends = state.found, state.trends
    limit = SCORE_LIMIT if found.bad else state.settings[_WINDOW_FACTOR]
    for e in range(len(trends)):
        score = min(found.ranked_score(e), SCORE_LIMIT)
        trends[e] += (score - trends[e]) >> _TREND_SHIFT
        if score > limit and trends[e] > limit:
            found.mark(e, 0, _INCONSISTENT)
        elif e not in found.bad:
            found.scores[e] = score


def _learn(state: "State") -> None:
    loops, found, space = state.loops, state.found, state.space
    sound = loops.untouched_by(found.bad | found.suspect)
    bound = 0 if found.excluded else _FAULT_BOUND * state.mean_noise >> space.exponent
    loops.clamp_others(space.narrow, sound, bound)
    half = (state.frames + _PRIOR_FRAMES) // 2
    shift, least = min(bit_length(half) - 1, _SLOWEST_SHIFT), _least_noise(state)
    total = loops.learn(state.noise, state.residuals, sound, least, space.exponent, shift)
    state.mean_noise = total // state.eit.width
    space.track_directions()


def test(state: "State") -> None:
    counted = state.loops.untouched_by(state.found.suspect | state.found.excluded)
    state.loops.fit_weights(state.noise, state.mean_noise, counted, state.space.fit_weights)
    state.space.remove_directions()
    _weigh_residuals(state)
    _rank(state)
    _follow_scores(state)
    _learn(state)
