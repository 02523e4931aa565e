"""The noise test, as c_core/src/eit/adaptive/noise.c."""

from sensorvet.arithmetic.fixed import bit_length, fill
from sensorvet.eit.adaptive import schema
from sensorvet.eit.schema import INCONSISTENT
from sensorvet.scores import SCORE_LIMIT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.adaptive.state import State


def _set_equal_noise(state: "State", level: int) -> None:
    fill(state.noise, level)
    state.mean_noise = level


def start(state: "State", levels: "Any") -> None:
    """From a calibration's levels, or from equal ones if they are None."""
    if levels is None:
        _set_equal_noise(state, schema.FIRST_NOISE)
        return
    total = 0
    for i in range(state.eit.width):
        state.noise[i] = levels[i]
        total += levels[i]
    state.mean_noise = total // state.eit.width


def _least_noise(state: "State") -> int:
    return max(state.mean_noise >> schema.NOISE_FLOOR_SHIFT, schema.FINEST_NOISE)


def _weigh_residuals(state: "State") -> None:
    loops, space, width = state.loops, state.space, state.eit.width
    space.predict(space.narrow)
    amount, _ = space.fit(space.predicted)
    part = 0 if amount < 0 else min(amount, 1 << schema.PART_BITS)
    total = loops.residual_sizes(space.narrow, space.predicted, part, state.residuals)
    if state.frames == 1:
        _set_equal_noise(state, min(space.mean_change(total, width), schema.COARSEST_NOISE))

    # Times a number of quarters, the square has the mismatch's fraction bits.
    square = part * part >> (2 * schema.PART_BITS + 2 - schema.MISMATCH_BITS)
    mismatch = square * schema.MISMATCH_QUARTERS
    near_zero = (total // width * mismatch >> (schema.MISMATCH_BITS + 1)) + 1
    least = max(_least_noise(state), near_zero << space.exponent)
    down, out = space.exponent - schema.LEVEL_BITS, state.found.evidence
    loops.weigh_noise(state.residuals, state.noise, space.predicted, least, down, mismatch, out)


def _rank(state: "State") -> None:
    found, ratio = state.found, state.settings[schema.NOISE_RATIO]
    ratio += schema.WIDENING * ratio // (state.frames + schema.WIDENING_FRAMES)
    if state.frames == 1:
        found.rank(schema.LEAST_FIRST_REST, ratio, schema.MOST_NOISY)
        rest = min(found.rest >> schema.MEAN_BITS, schema.USUAL)
        _set_equal_noise(state, state.mean_noise * rest >> schema.NOISE_BITS)
    else:
        found.rank(schema.USUAL, ratio, schema.MOST_NOISY)
    if found.rest > schema.LOUDER << schema.MEAN_BITS:
        state.frames = min(state.frames, state.settings[schema.LEARNING_FRAMES])


def _follow_scores(state: "State") -> None:
    found, trends = state.found, state.trends
    limit = SCORE_LIMIT if found.bad else state.settings[schema.WINDOW_FACTOR]
    for e in range(len(trends)):
        score = min(found.ranked_score(e), SCORE_LIMIT)
        trends[e] += (score - trends[e]) >> schema.TREND_SHIFT
        if score > limit and trends[e] > limit:
            found.mark(e, 0, INCONSISTENT)
        elif e not in found.bad:
            found.scores[e] = score


def _learn(state: "State") -> None:
    loops, found, space = state.loops, state.found, state.space
    sound = loops.untouched_by(found.bad | found.suspect)
    bound = 0 if found.excluded else schema.FAULT_BOUND * state.mean_noise >> space.exponent
    loops.clamp_others(space.narrow, sound, bound)
    half = (state.frames + schema.PRIOR_FRAMES) // 2
    shift, least = min(bit_length(half) - 1, schema.SLOWEST_SHIFT), _least_noise(state)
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
