"""The drift test and the repair, as c_core/src/eit/adaptive/drift.c, whose letters these are."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp
from sensorvet.eit.baseline import rounded
from sensorvet.scores import SCORE_BITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.adaptive.state import State

# Generated from schema/eit/adaptive.toml: _*
_DISPLACED = const(2)
_VOLTAGE_BITS = const(6)
_CHANGE_BITS = const(22)
_ESTIMATE_ERROR_SHIFT = const(2)
_PREDICTION_BITS = const(2)
_LEAST_DRIFT_LEVEL = const(20972)  # 0.005 in Q22
_DRIFT_NOISE_BITS = const(1)
_DRIFT_RATIO = const(9)
# End of generated text.


def _explain_the_rest(state: "State", tried: "set[int]") -> int:
    """Returns mean(|u|) in the rest. Leaves u - d in the tried measurements of `narrow`."""
    baseline, loops, space = state.eit.baseline, state.loops, state.space
    rest = loops.untouched_by(tried)
    baseline.changes(baseline.voltages, space.changes)
    space.narrow_changes(tried)
    loops.keep(space.fit_weights, rest, space.fit_weights)
    space.remove_directions()
    loops.keep(space.narrow, rest, space.predicted)
    space.predict(space.predicted)
    total, count = loops.subtract_prediction(space.narrow, space.predicted, rest)
    return space.mean_change(total, count or 1)


def _estimate(state: "State", electrode: int, narrow: "Any", predicted: "Any") -> None:
    """estimates = d[S] - u[S] - L'L u[S], as changes within +-1"""
    own, exponent, bits = state.eit.members[electrode], state.space.exponent, _PREDICTION_BITS
    for n, i in enumerate(own):
        state.corrections[n] = -(int(predicted[i]) >> bits)
    state.space.apply_factor(electrode, state.corrections)
    corrections, one = state.loops.listed(state.corrections), 1 << (_CHANGE_BITS - exponent)
    for n, i in enumerate(own):
        state.estimates[n] = clamp(-int(narrow[i]) - (int(corrections[n]) >> bits), one) << exponent


def _offset(
    state: "State", own: "Any", alone: "Any", changes: "Any", residuals: "Any", exponent: int
) -> int:
    """The mean error of the estimates in `alone`, if it stands out from their residuals."""
    error = noise = count = 0
    for n, i in enumerate(own):
        if alone[i]:
            allowed = abs(state.estimates[n]) >> _ESTIMATE_ERROR_SHIFT
            error += abs(int(changes[i]) - state.estimates[n]) - allowed
            noise += int(residuals[i])
            count += 1
    return error // count if error >> (exponent + _DRIFT_NOISE_BITS) > noise else 0


def test(state: "State") -> None:
    eit, found, space = state.eit, state.found, state.space
    noise_exponent, before = space.exponent, set(found.bad)
    tried = before | found.suspect | state.drifted | {state.next_probe}
    state.next_probe = (state.next_probe + 1) % eit.electrodes

    level = _explain_the_rest(state, tried) + _LEAST_DRIFT_LEVEL
    threshold = (level >> SCORE_BITS) * state.settings[_DRIFT_RATIO]
    narrow, predicted, changes, residuals = map(
        state.loops.listed, (space.narrow, space.predicted, space.changes, state.residuals)
    )
    eit.copy_frame()
    for e in sorted(tried):
        _estimate(state, e, narrow, predicted)
        own, alone = eit.members[e], found.alone(e, tried)
        offset = _offset(state, own, alone, changes, residuals, noise_exponent)
        if offset > threshold and state.baseline_valid:
            found.mark(e, offset // (threshold >> SCORE_BITS), _DISPLACED)
        if e in found.bad:
            for n, i in enumerate(own):
                voltage = eit.baseline.changed_by(eit.baseline.voltages, i, state.estimates[n])
                eit.repaired[i] = rounded(voltage, _VOLTAGE_BITS)
    state.drifted = found.bad - before
