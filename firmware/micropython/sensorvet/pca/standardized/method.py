"""What the paper's method and the leave-out method share, as c_core/src/pca/standardized.c."""

from sensorvet.arithmetic.fixed import clamp, exp2, log2, quick_ratio, ratio, scale, zeros
from sensorvet.arithmetic.matrix import Matrix
from sensorvet.arithmetic.paths import vectors_for
from sensorvet.arithmetic.vectors import WIDE_LIMIT
from sensorvet.pca.row import T2, T2_REPAIRED, Row
from sensorvet.scores import HIGHEST_SCORE, SCORE_LIMIT
from sensorvet.status import FULL_SCALE, SATURATED, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def score_of(error: int, limit: int) -> int:
    return min(quick_ratio(abs(error), limit, 8), HIGHEST_SCORE - 1)


class Standardized(Row):
    def __init__(self, table: Table) -> None:
        width = min(table.section(b"VARS")[1] // 20, 64)
        super().__init__(width, 7)
        words = table.words(b"VARS", 5 * width, -(1 << 30), 1 << 30)
        self._components = Matrix(table, b"COMP", 1, width)
        require(width >= 2 and self._components.rows <= width)
        self._logarithmic, self._means, self._deviations, self.limits, self.spreads = (
            [words[5 * n + i] for n in range(width)] for i in range(5)
        )
        require(min(self._deviations + self.limits + self.spreads) > 0)
        self.readings, self.repaired, self.trial, self.wide = (zeros(width) for _ in range(4))
        self.vectors = vectors_for(table)
        self._narrow, self._product = self.vectors.new(width), self.vectors.new(width)

    def multiply(self, matrix: Matrix, block: int, values: "Any") -> None:
        """Into `wide`."""
        ops, product = self.vectors, self.vectors.part(self._product, 0, matrix.rows)
        ops.load(values, self._narrow)
        shift = ops.narrow(self._narrow, matrix.bits, self._narrow) + matrix.shift
        ops.product(matrix, block, self._narrow, product)
        ops.rescale(product, -shift)
        ops.store(product, self.wide)

    def t2(self) -> int:
        self.multiply(self._components, 0, self.repaired)
        return clamp(
            scale(sum(self.wide[i] ** 2 for i in range(self._components.rows)), -20), SATURATED
        )

    def _standardize(self, i: int, reading: int) -> None:
        usable = (0 if self._logarithmic[i] else -FULL_SCALE) < reading < FULL_SCALE
        if usable:
            value = log2(reading) if self._logarithmic[i] else reading << 6
            self.repaired[i] = clamp(
                ratio(value - self._means[i], self._deviations[i], 14), WIDE_LIMIT
            )
        self.readings[i], self.values[i] = self.repaired[i], reading
        self.scores[i] = 0 if usable else HIGHEST_SCORE

    def _as_reading(self, i: int) -> int:
        value = clamp(self._means[i] + (self.repaired[i] * self._deviations[i] >> 14), 1 << 30)
        return clamp(exp2(value, 0) if self._logarithmic[i] else (value + 32) >> 6, FULL_SCALE)

    def standardize(self, readings: "Any", at: int) -> None:
        for i in range(self.width):
            self._standardize(i, readings[at + i])
        self.words[T2] = self.t2()

    def take_estimates(self) -> bool:
        """True if no variable is bad although T2 is over its limit."""
        for i, score in enumerate(self.scores):
            if score > SCORE_LIMIT:
                self.values[i] = self._as_reading(i)
            else:
                self.repaired[i] = self.readings[i]
        is_any_bad = max(self.scores) > SCORE_LIMIT
        self.words[T2_REPAIRED] = self.t2() if is_any_bad else self.words[T2]
        return not is_any_bad and self.words[T2] > SCORE_LIMIT
