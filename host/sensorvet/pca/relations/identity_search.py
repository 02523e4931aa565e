"""Finding the products, sums and straight lines that hold to within the rounding of the data."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from math import log2, log10

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.relations.formulas import (
    TOLERANCE,
    Operand,
    Relation,
    Variable,
    describe,
    product_of,
    sum_of,
)
from sensorvet.pca.relations.schema import Use
from sensorvet.pca.relations.subsets import best_subsets, can_be_factors, line_through

MOST_FACTORS, MOST_TERMS, HIGHEST_POWER = 3, 8, 4
# An identity holds in this share of the rows, to within the rounding and this share of each value.
HOLDS, PRECISION = 0.97, 2e-4
# A value counts as at most this many deviations there, or a large offset would hide any noise.
MOST_DEVIATIONS = 20
# Each term must vary by this many times the error, for each weight that is fitted.
INFORMATIVE = 5
# Fitted weights within this of 1 are tried as 1.
PLAIN = 0.03
# A learned factor may be this many octaves from that of the training data.
FREEDOM = 3
# A fitted slope is taken to be off by this many RMS errors for each span of the training data.
SLOPE_ERROR = 4
# The percentile of normal errors that is their RMS, which a few outliers do not move.
RMS_PERCENTILE = 68


def _holds(values: Floats, errors: Floats, weights: Floats, total: float | None = None) -> bool:
    """Whether the weighted sum is constant, or is `total`."""
    # The deviation of a constant column need not round to 0, and could pass for information.
    if not np.ptp(values, axis=0).all():
        return False
    sums = values @ weights
    misses = np.abs(sums - (np.median(sums) if total is None else total))
    is_close = np.mean(misses <= errors @ np.abs(weights)) >= HOLDS
    least = (np.abs(weights) * values.std(axis=0)).min()
    fitted = int(np.count_nonzero(weights % 1))
    error = np.percentile(misses, RMS_PERCENTILE)
    return bool(is_close and least > INFORMATIVE * max(fitted, 1) * error)


class IdentitySearch:
    """Among rows in which every variable has a value."""

    def __init__(self, variables: Sequence[Variable], rows: Floats, is_cart: bool) -> None:
        self.variables, self.rows, self.is_cart = variables, rows, is_cart
        sizes = np.minimum(np.abs(rows), MOST_DEVIATIONS * rows.std(axis=0))
        self.errors = np.array([each.step for each in variables]) + PRECISION * sizes
        self.positive = can_be_factors(rows)
        magnitudes = np.where(self.positive, rows, 1)
        self.logs, self.log_errors = np.log2(magnitudes), self.errors / magnitudes / np.log(2)

    def _terms(self, columns: Sequence[int], weights: Floats) -> dict[Operand, float]:
        return {self.variables[c].name: float(w) for c, w in zip(columns, weights, strict=True)}

    def _product(self, columns: list[int]) -> Relation | None:
        """Of whole powers. A factor that is no power of ten may be the subject's or the day's."""
        logs, errors = self.logs[:, columns], self.log_errors[:, columns]
        powers = np.append(1, -line_through(logs[:, 1:], logs[:, 0])[0])
        powers = np.rint(powers / np.abs(powers).min().clip(1 / HIGHEST_POWER))
        if np.abs(powers).max() > HIGHEST_POWER or not _holds(logs, errors, powers):
            return None
        level = float(np.median(logs @ powers))
        whole = round(level * log10(2)) * log2(10)
        is_fixed = not self.is_cart and _holds(logs, errors, powers, whole)
        factor = 2 ** -(whole if is_fixed else level)
        formula = product_of(self._terms(columns, powers), factor, TOLERANCE)
        return Relation(
            describe(formula, not is_fixed), formula, freedom=0 if is_fixed else FREEDOM
        )

    def _reserve(self, left: int, used: int) -> Relation | None:
        """As in 100 - K x: a percentage that is left. The factor is learned."""
        pair = self.rows[:, [left, used]]
        spent = 100 - pair[:, 0]
        if not self.positive[used] or np.median(spent) <= 0:
            return None
        factor = float(np.average(spent / pair[:, 1], weights=pair[:, 1] ** 2))
        if not _holds(pair, self.errors[:, [left, used]], np.array([1, factor]), 100):
            return None
        names = self.variables[left].name, self.variables[used].name
        formula = product_of({sum_of({names[0]: -1}, 100): 1, names[1]: -1}, 1 / factor, TOLERANCE)
        return Relation(f"{names[0]} = 100 - K {names[1]}", formula, freedom=FREEDOM)

    def _sum(self, columns: list[int]) -> Relation | None:
        """A plain sum has weights of 1, and any constant in it is learned."""
        values, errors = self.rows[:, columns], self.errors[:, columns]
        weights = np.append(1, -line_through(values[:, 1:], values[:, 0])[0])
        signs = np.sign(weights)
        is_plain = np.allclose(np.abs(weights), 1, PLAIN) and _holds(values, errors, signs)
        if is_plain:
            weights = signs
        elif not _holds(values, errors, weights):
            return None
        is_line = len(columns) == 2 and not is_plain
        if is_line and (reserve := self._reserve(*columns) or self._reserve(*columns[::-1])):
            return reserve
        sums, spans = values @ weights, np.ptp(values, axis=0)
        level = 0.0 if _holds(values, errors, weights, 0) else float(np.median(sums))
        error = float(np.percentile(np.abs(sums - level), RMS_PERCENTILE))
        tolerance = 2 * error + TOLERANCE * float(np.abs(weights) @ spans)
        formula = sum_of(self._terms(columns, weights), -level, tolerance)
        if is_plain:
            return Relation(describe(formula, bool(level)), formula, freedom=abs(level))
        reach = np.array([self.variables[column].reach for column in columns])
        widening = SLOPE_ERROR * error * float((reach / spans).max())
        if not self.is_cart:
            return Relation(describe(formula), formula, widening=widening)
        # The line may be the subject's. Its offset then also takes up a slope that is a little off.
        freedom = float(np.abs(weights) @ np.abs(values).max(axis=0))
        return Relation(describe(formula, True), formula, Use.LEARNS_SCATTER, freedom, widening)

    def _candidates(self, target: int, predictors: Sequence[int]) -> Iterator[Relation | None]:
        factors = [each for each in predictors if self.positive[each] and self.positive[target]]
        products = best_subsets(self.logs, target, factors, MOST_FACTORS)
        # A cart's sums are known ones. Its rounding would let a curve pass for a plane.
        sums = best_subsets(self.rows, target, predictors, 1 if self.is_cart else MOST_TERMS)
        for product, terms in zip_longest(products, sums):
            yield self._product([target, *product]) if product else None
            yield self._sum([target, *terms]) if terms else None

    def find(self, target: int, predictors: Sequence[int]) -> Relation | None:
        """The identity with the fewest terms that gives the target from some of the predictors."""
        return next(filter(None, self._candidates(target, predictors)), None)
