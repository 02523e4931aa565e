"""Rounding, constants and scatter from the recording, as c_core/src/pca/relations/learning.c."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp
from sensorvet.pca.relations.formulas import Formulas

# Generated from schema/pca/relations.toml: _*
_JUDGED = const(0)
_LEARNING = const(2)
_NO_RELATION = const(3)
_TIE_BREAK = const(8)
_LEARNS_SCATTER = const(16)
_FORMS = const(2)
_SETTLED_VOTES = const(16)
_OFF_GRID_VOTES = const(2)
_MAX_SCATTER = const(32)
_SCATTER_MARGIN_BITS = const(4)
_CONSTANT_SHIFT = const(3)
_FINER_ROW_SHIFT = const(1)
_TREND_SHIFT = const(2)
_FORMULA_FLAGS = const(0)
_FORMULA_TOLERANCE = const(4)
_FORMULA_FREEDOM = const(5)
# End of generated text.


def _learn_rounding(pca: Formulas, i: int) -> None:
    """A step is a power of ten, and readings that are no multiples of it vote for a finer one."""
    at, step, votes = _FORMS * i, pca.steps[i], pca.step_votes
    if votes[i] <= -_SETTLED_VOTES or step < 10 or pca.errors[at] < 0:
        return
    if pca.estimates[at] % step == 0:
        votes[i] -= 1
        return
    votes[i] = max(votes[i], 0) + 1
    if votes[i] == _OFF_GRID_VOTES:
        pca.steps[i], votes[i] = step // 10, 0


def _learn_scatter(pca: Formulas, i: int, error: int, change: int, may_grow: bool) -> None:
    """Follows a median. A lasting fault is no scatter, as it does not change from row to row."""
    tolerance, scatter = pca.formulas[i][_FORMULA_TOLERANCE], pca.scatter[i]
    rounding = error - tolerance
    size = min(abs(change), abs(change - pca.previous[i]))
    median = (scatter + 1) * tolerance >> _SCATTER_MARGIN_BITS
    if size - (rounding >> 1) <= median:
        pca.scatter[i] = max(scatter - 1, 0)
    elif may_grow:
        pca.scatter[i] = min(scatter + 1, _MAX_SCATTER)
    pca.previous[i] = change


def _learn_constant(pca: Formulas, i: int, value: int, error: int) -> None:
    """With no votes it starts afresh. Then it is an average of the rows that agree with it."""
    formula, votes = pca.formulas[i], pca.votes[i]
    if votes == 0 and formula[_FORMULA_FREEDOM]:
        pca.constants[i], pca.doubts[i] = clamp(value, formula[_FORMULA_FREEDOM]), error
    change, doubt = value - pca.constants[i], pca.doubts[i]
    agrees, is_settled = abs(change) <= pca.limits[i], votes == _SETTLED_VOTES
    if formula[_FORMULA_FLAGS] & _LEARNS_SCATTER:
        _learn_scatter(pca, i, error, change, agrees or not is_settled)
    if not is_settled:
        pca.votes[i] = votes + 1 if agrees else max(votes - 1, 0)
    if agrees and error < 2 * doubt:
        shift = _FINER_ROW_SHIFT if 2 * error < doubt else _CONSTANT_SHIFT
        pca.constants[i] += change >> shift
        pca.doubts[i] += (error - doubt) >> shift


def learn(pca: Formulas, is_clean: bool) -> int:
    """From the row as it was read. Returns the reason, if no relation could judge it."""
    if is_clean:
        for i in range(pca.width):
            _learn_rounding(pca, i)
    # A table with no relations judges by range alone.
    reason = _NO_RELATION if pca.formulas else _JUDGED
    for i, score in enumerate(pca.relation_scores):
        if score < 0:
            continue
        at = pca.sum_place(i)
        if not pca.formulas[i][_FORMULA_FLAGS] & _TIE_BREAK:
            if reason != _JUDGED:
                reason = _JUDGED if pca.is_firm(i) else _LEARNING
            _learn_constant(pca, i, pca.estimates[at], pca.errors[at])
        elif is_clean:
            pca.constants[i] += (pca.estimates[at] - pca.constants[i]) >> _TREND_SHIFT
    return reason
