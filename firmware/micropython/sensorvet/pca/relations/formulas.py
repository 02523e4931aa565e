"""Sums of values or of their logarithms, as c_core/src/pca/relations/formulas.c."""

from sensorvet.arithmetic.fixed import clamp, ratio
from sensorvet.pca.relations import schema
from sensorvet.pca.relations.estimates import (
    UNIT_WEIGHT,
    error_of_logarithm,
    error_of_power,
    logarithm,
    power_of_two,
    weigh,
)
from sensorvet.pca.relations.schema import FORMS, LARGEST, LOGARITHMIC, NO_VALUE, WEIGHT_BITS
from sensorvet.pca.relations.state import State
from sensorvet.pca.schema import NO_INDEX
from sensorvet.scores import SCORE_BITS
from sensorvet.status import FULL_SCALE, MISSING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# In place of a variable's number.
ALL = -1


def _distance(column: "Any", value: int) -> int:
    """excess / reach, where the excess is what lies outside the training range."""
    excess = max(column[schema.COLUMN_LOW] - value, value - column[schema.COLUMN_HIGH])
    if excess <= 0:
        return 0
    half = schema.DISTANCE_BITS // 2
    return int((excess << half) // ((column[schema.COLUMN_REACH] >> half) + 1))


def distance_score(distance: int) -> int:
    """A distance as the result has it."""
    return distance >> (schema.DISTANCE_BITS - SCORE_BITS)


class Formulas(State):
    def _convert(self, at: int) -> None:
        """From one of a node's estimates to its other."""
        value, error = self.estimates[at], self.errors[at]
        if at % FORMS == LOGARITHMIC:
            self.estimates[at - LOGARITHMIC] = value = power_of_two(value)
            self.errors[at - LOGARITHMIC] = error_of_power(value, error)
        else:
            self.estimates[at + LOGARITHMIC] = logarithm(value)
            self.errors[at + LOGARITHMIC] = error_of_logarithm(value, error)

    def set(self, variable: int, value: int) -> None:
        at, column, step = FORMS * variable, self.columns[variable], self.steps[variable]
        if value == MISSING:
            self.distances[variable] = 0
            self.errors[at] = self.errors[at + LOGARITHMIC] = NO_VALUE
            return
        self.estimates[at] = value = clamp(value, FULL_SCALE)
        self.distances[variable] = _distance(column, value)
        flags = column[schema.COLUMN_FLAGS]
        self.errors[at] = step if flags & schema.TRUNCATED else (step + 1) >> 1
        if flags & schema.CONVERTS:
            self._convert(at)

    def _add_up(self, formula: "Any", at: int) -> None:
        """offset + the sum of weight * value, and tolerance + that of |weight| * error"""
        operands, weights = self.operands, self.weights
        estimates, errors = self.estimates, self.errors
        value, error = formula[schema.FORMULA_OFFSET], formula[schema.FORMULA_TOLERANCE]
        first = formula[schema.FORMULA_FIRST_TERM]
        for n in range(first, first + formula[schema.FORMULA_TERM_COUNT]):
            operand, weight = operands[n], weights[n]
            if errors[operand] < 0:
                errors[at] = NO_VALUE
                return
            # Most weights are 1 or -1, and need no multiplication.
            if abs(weight) == UNIT_WEIGHT:
                value += estimates[operand] if weight > 0 else -estimates[operand]
                error += errors[operand]
            else:
                value += weigh(estimates[operand], weight)
                error += weigh(errors[operand], abs(weight))
        estimates[at] = LARGEST - 1 if value >= LARGEST else clamp(value, LARGEST)
        errors[at] = min(error, LARGEST)

    def _score(self, i: int, at: int, distance: int) -> int:
        """|sum - constant| / (error + doubt + scatter * tolerance + widening * distance)"""
        formula, value = self.formulas[i], self.estimates[at]
        # Until the constant is learned, any within its freedom will do.
        freedom, widening = formula[schema.FORMULA_FREEDOM], formula[schema.FORMULA_WIDENING]
        residual = value - (self.constants[i] if self.is_firm(i) else clamp(value, freedom))
        limit = 1 + self.errors[at] + self.doubts[i]
        limit += self.scatter[i] * formula[schema.FORMULA_TOLERANCE]
        if widening:
            limit += weigh(widening, distance)
        self.residuals[i], self.limits[i] = residual, limit
        size = min(abs(residual), schema.LARGEST_RESIDUAL)
        return int(min((size << SCORE_BITS) // limit, schema.HIGHEST_RELATION_SCORE))

    def evaluate(self, variable: int, distance: int) -> int:
        """Works out the formulas that depend on a variable. Returns the relation with the highest
        score of those that can alarm, or NO_INDEX."""
        worst, highest = NO_INDEX, NO_VALUE
        for i, formula in enumerate(self.formulas):
            if variable != ALL and not self.depends(i, variable):
                continue
            flags, at, score = formula[schema.FORMULA_FLAGS], self.sum_place(i), NO_VALUE
            self._add_up(formula, at)
            if flags & schema.CONVERTS:
                self._convert(at)
            elif flags & schema.RELATION and self.errors[at] >= 0:
                score = self._score(i, at, distance)
                if score > highest and not flags & schema.TIE_BREAK:
                    worst, highest = i, score
            self.relation_scores[i] = score
        return worst

    def _term_with(self, formula: "Any", variable: int) -> int:
        """The first through which a formula depends on a variable, or NO_INDEX."""
        first = formula[schema.FORMULA_FIRST_TERM]
        for n in range(first, first + formula[schema.FORMULA_TERM_COUNT]):
            node = self.operands[n] // FORMS
            is_derived = node >= self.width and self.depends(node - self.width, variable)
            if self.weights[n] and (node == variable or is_derived):
                return n
        return NO_INDEX

    def _wanted(self, term: int, excess: int, at: int) -> int:
        """What estimate `at` of a term's node must come to, to lower their sum by `excess`."""
        operand = self.operands[term]
        change = clamp(ratio(excess, self.weights[term], WEIGHT_BITS), LARGEST)
        wanted: int = self.estimates[operand] - change
        if at == operand:
            return wanted
        return logarithm(wanted) if at % FORMS == LOGARITHMIC else power_of_two(wanted)

    def solve(self, relation: int, variable: int) -> int:
        """The value that takes away the residual, found through the formulas in between."""
        excess, formula = self.residuals[relation], relation
        while (term := self._term_with(self.formulas[formula], variable)) != NO_INDEX:
            node = self.operands[term] // FORMS
            if node == variable:
                return clamp(self._wanted(term, excess, FORMS * variable), FULL_SCALE)
            formula = node - self.width
            at = self.sum_place(formula)
            excess = self.estimates[at] - self._wanted(term, excess, at)
        # The table claims a dependence that none of the terms has.
        return int(self.estimates[FORMS * variable])
