"""Sums of values or of their logarithms, as c_core/src/pca/relations/formulas.c."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, ratio
from sensorvet.pca.relations.estimates import (
    UNIT_WEIGHT,
    error_of_logarithm,
    error_of_power,
    logarithm,
    power_of_two,
    weigh,
)
from sensorvet.pca.relations.state import State
from sensorvet.scores import SCORE_BITS
from sensorvet.status import FULL_SCALE, MISSING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/pca/relations.toml: _*
_NO_INDEX = const(-1)
_TRUNCATED = const(128)
_CONVERTS = const(256)
_TIE_BREAK = const(8)
_RELATION = const(64)
_LOGARITHMIC = const(1)
_FORMS = const(2)
_WEIGHT_BITS = const(14)
_DISTANCE_BITS = const(14)
_LARGEST = const(1 << 24)  # 2^VALUE_BITS
_NO_VALUE = const(-1)
_LARGEST_RESIDUAL = const(8388607)  # 2^(31 - SCORE_BITS) - 1
_HIGHEST_RELATION_SCORE = const(1048574)  # MISSING_SCORE - 2
_COLUMN_FLAGS = const(0)
_COLUMN_LOW = const(2)
_COLUMN_HIGH = const(3)
_COLUMN_REACH = const(4)
_FORMULA_FLAGS = const(0)
_FORMULA_FIRST_TERM = const(1)
_FORMULA_TERM_COUNT = const(2)
_FORMULA_OFFSET = const(3)
_FORMULA_TOLERANCE = const(4)
_FORMULA_FREEDOM = const(5)
_FORMULA_WIDENING = const(6)
# End of generated text.

# In place of a variable's number.
ALL = -1


def _distance(column: "Any", value: int) -> int:
    """excess / reach, where the excess is what lies outside the training range."""
    excess = max(column[_COLUMN_LOW] - value, value - column[_COLUMN_HIGH])
    if excess <= 0:
        return 0
    half = _DISTANCE_BITS // 2
    return int((excess << half) // ((column[_COLUMN_REACH] >> half) + 1))


def distance_score(distance: int) -> int:
    """A distance as the result has it."""
    return distance >> (_DISTANCE_BITS - SCORE_BITS)


class Formulas(State):
    def _convert(self, at: int) -> None:
        """From one of a node's estimates to its other."""
        value, error = self.estimates[at], self.errors[at]
        if at % _FORMS == _LOGARITHMIC:
            self.estimates[at - _LOGARITHMIC] = value = power_of_two(value)
            self.errors[at - _LOGARITHMIC] = error_of_power(value, error)
        else:
            self.estimates[at + _LOGARITHMIC] = logarithm(value)
            self.errors[at + _LOGARITHMIC] = error_of_logarithm(value, error)

    def set(self, variable: int, value: int) -> None:
        at, column, step = _FORMS * variable, self.columns[variable], self.steps[variable]
        if value == MISSING:
            self.distances[variable] = 0
            self.errors[at] = self.errors[at + _LOGARITHMIC] = _NO_VALUE
            return
        self.estimates[at] = value = clamp(value, FULL_SCALE)
        self.distances[variable] = _distance(column, value)
        flags = column[_COLUMN_FLAGS]
        self.errors[at] = step if flags & _TRUNCATED else (step + 1) >> 1
        if flags & _CONVERTS:
            self._convert(at)

    def _add_up(self, formula: "Any", at: int) -> None:
        """offset + the sum of weight * value, and tolerance + that of |weight| * error"""
        operands, weights = self.operands, self.weights
        estimates, errors = self.estimates, self.errors
        value, error = formula[_FORMULA_OFFSET], formula[_FORMULA_TOLERANCE]
        first = formula[_FORMULA_FIRST_TERM]
        for n in range(first, first + formula[_FORMULA_TERM_COUNT]):
            operand, weight = operands[n], weights[n]
            if errors[operand] < 0:
                errors[at] = _NO_VALUE
                return
            # Most weights are 1 or -1, and need no multiplication.
            if abs(weight) == UNIT_WEIGHT:
                value += estimates[operand] if weight > 0 else -estimates[operand]
                error += errors[operand]
            else:
                value += weigh(estimates[operand], weight)
                error += weigh(errors[operand], abs(weight))
        estimates[at] = _LARGEST - 1 if value >= _LARGEST else clamp(value, _LARGEST)
        errors[at] = min(error, _LARGEST)

    def _score(self, i: int, at: int, distance: int) -> int:
        """|sum - constant| / (error + doubt + scatter * tolerance + widening * distance)"""
        formula, value = self.formulas[i], self.estimates[at]
        # Until the constant is learned, any within its freedom will do.
        freedom, widening = formula[_FORMULA_FREEDOM], formula[_FORMULA_WIDENING]
        residual = value - (self.constants[i] if self.is_firm(i) else clamp(value, freedom))
        limit = 1 + self.errors[at] + self.doubts[i]
        limit += self.scatter[i] * formula[_FORMULA_TOLERANCE]
        if widening:
            limit += weigh(widening, distance)
        self.residuals[i], self.limits[i] = residual, limit
        size = min(abs(residual), _LARGEST_RESIDUAL)
        return int(min((size << SCORE_BITS) // limit, _HIGHEST_RELATION_SCORE))

    def evaluate(self, variable: int, distance: int) -> int:
        """Works out the formulas that depend on a variable. Returns the relation with the highest
        score of those that can alarm, or NO_INDEX."""
        worst, highest = _NO_INDEX, _NO_VALUE
        for i, formula in enumerate(self.formulas):
            if variable != ALL and not self.depends(i, variable):
                continue
            flags, at, score = formula[_FORMULA_FLAGS], self.sum_place(i), _NO_VALUE
            self._add_up(formula, at)
            if flags & _CONVERTS:
                self._convert(at)
            elif flags & _RELATION and self.errors[at] >= 0:
                score = self._score(i, at, distance)
                if score > highest and not flags & _TIE_BREAK:
                    worst, highest = i, score
            self.relation_scores[i] = score
        return worst

    def _term_with(self, formula: "Any", variable: int) -> int:
        """The first through which a formula depends on a variable, or NO_INDEX."""
        first = formula[_FORMULA_FIRST_TERM]
        for n in range(first, first + formula[_FORMULA_TERM_COUNT]):
            node = self.operands[n] // _FORMS
            is_derived = node >= self.width and self.depends(node - self.width, variable)
            if self.weights[n] and (node == variable or is_derived):
                return n
        return _NO_INDEX

    def _wanted(self, term: int, excess: int, at: int) -> int:
        """What estimate `at` of a term's node must come to, to lower their sum by `excess`."""
        operand = self.operands[term]
        change = clamp(ratio(excess, self.weights[term], _WEIGHT_BITS), _LARGEST)
        wanted: int = self.estimates[operand] - change
        if at == operand:
            return wanted
        return logarithm(wanted) if at % _FORMS == _LOGARITHMIC else power_of_two(wanted)

    def solve(self, relation: int, variable: int) -> int:
        """The value that takes away the residual, found through the formulas in between."""
        excess, formula = self.residuals[relation], relation
        while (term := self._term_with(self.formulas[formula], variable)) != _NO_INDEX:
            node = self.operands[term] // _FORMS
            if node == variable:
                return clamp(self._wanted(term, excess, _FORMS * variable), FULL_SCALE)
            formula = node - self.width
            at = self.sum_place(formula)
            excess = self.estimates[at] - self._wanted(term, excess, at)
        # The table claims a dependence that none of the terms has.
        return int(self.estimates[_FORMS * variable])
