"""Standardized values and T2, as c_core/src/pca/standardized.c."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, exp2, log2, quick_ratio, ratio, scale, zeros
from sensorvet.arithmetic.matrix import Matrix
from sensorvet.arithmetic.paths import vectors_for
from sensorvet.arithmetic.vectors import WIDE_LIMIT
from sensorvet.pca.method import BaseMethod, record_count, records
from sensorvet.pca.standardized.schema import (
    load_statistics,
)
from sensorvet.scores import SCORE_BITS, SCORE_LIMIT
from sensorvet.status import FULL_SCALE, SATURATED, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/pca/standardized.toml: _*
_MAX_VARIABLES = const(64)
_MIN_VARIABLES = const(2)
_MISSING_SCORE = const(1 << 20)  # HIGHEST_SCORE // SCORE_LIMIT in Q8
_RESULT_T2 = const(5)
_RESULT_T2_REPAIRED = const(6)
_RESULT_SCORE = const(7)
_STANDARD_BITS = const(14)
_LINEAR_BITS = const(6)
_LARGEST_STATISTIC = const(1 << 30)
_STATISTICS_TAG = const(b"VARS")
_STATISTICS_WORDS = const(5)
_IS_LOGARITHMIC = const(0)
_MEAN = const(1)
_DEVIATION = const(2)
_LIMIT = const(3)
_COMPONENTS_TAG = const(b"COMP")
# End of generated text.


def score_of(error: int, limit: int) -> int:
    """It stays below the score of an unusable reading."""
    return min(quick_ratio(abs(error), limit, SCORE_BITS), _MISSING_SCORE - 1)


def _as_standard(statistics: "Any", reading: int) -> int:
    """(x - mean) / deviation, where x is the reading or its logarithm."""
    x = log2(reading) if statistics[_IS_LOGARITHMIC] else reading << _LINEAR_BITS
    return clamp(ratio(x - statistics[_MEAN], statistics[_DEVIATION], _STANDARD_BITS), WIDE_LIMIT)


def _as_reading(statistics: "Any", standard: int) -> int:
    offset = standard * statistics[_DEVIATION] >> _STANDARD_BITS
    x = clamp(statistics[_MEAN] + offset, _LARGEST_STATISTIC)
    return clamp(exp2(x, 0) if statistics[_IS_LOGARITHMIC] else scale(x, -_LINEAR_BITS), FULL_SCALE)


class Standardized(BaseMethod):
    """`readings` is the row as it was read, and `repaired` has estimates in place of its bad
    values. That is kept until the next row, where it stands in for an unusable reading."""

    def __init__(self, table: Table) -> None:
        # Its module needs room to compile, so this comes before the arrays.
        self.vectors = vectors_for(table)
        width = record_count(table, _STATISTICS_TAG, _STATISTICS_WORDS, _MAX_VARIABLES)
        load_statistics(table, width)
        self.statistics = records(table, _STATISTICS_TAG, _STATISTICS_WORDS, _STATISTICS_WORDS)
        self._components = Matrix(table, _COMPONENTS_TAG, 1, width)
        require(width >= _MIN_VARIABLES and self._components.rows <= width)
        # Its result ends before the score.
        super().__init__(width, _RESULT_SCORE)
        self.readings, self.repaired, self._product = zeros(width), zeros(width), zeros(width)
        self._narrow, self._wide = self.vectors.new(width), self.vectors.new(width)

    def score(self, variable: int, error: int) -> int:
        return score_of(error, self.statistics[variable][_LIMIT])

    def multiply(self, matrix: Matrix, block: int, values: "Any") -> "Any":
        """The next product overwrites this one."""
        ops, wide = self.vectors, self.vectors.part(self._wide, 0, matrix.rows)
        ops.load(values, self._narrow)
        shift = ops.narrow(self._narrow, matrix.bits, self._narrow) + matrix.shift
        ops.product(matrix, block, self._narrow, wide)
        ops.rescale(wide, -shift)
        ops.store(wide, self._product)
        return self._product

    def t2(self) -> int:
        """|components * repaired|^2"""
        projection = self.multiply(self._components, 0, self.repaired)
        total = sum(projection[i] ** 2 for i in range(self._components.rows))
        return clamp(scale(total, SCORE_BITS - 2 * _STANDARD_BITS), SATURATED)

    def standardize(self, readings: "Any", at: int) -> None:
        for i, statistics in enumerate(self.statistics):
            self.values[i] = reading = readings[at + i]
            too_low = 0 if statistics[_IS_LOGARITHMIC] else -FULL_SCALE
            if too_low < reading < FULL_SCALE:
                self.scores[i] = 0
                self.repaired[i] = _as_standard(statistics, reading)
            else:
                self.scores[i] = _MISSING_SCORE
            self.readings[i] = self.repaired[i]
        self.words[_RESULT_T2] = self.t2()

    def take_estimates(self) -> bool:
        """True if T2 is over its limit although no variable is bad."""
        for i, score in enumerate(self.scores):
            if score > SCORE_LIMIT:
                self.values[i] = _as_reading(self.statistics[i], self.repaired[i])
            else:
                self.repaired[i] = self.readings[i]
        is_any_bad = max(self.scores) > SCORE_LIMIT
        self.words[_RESULT_T2_REPAIRED] = self.t2() if is_any_bad else self.words[_RESULT_T2]
        return not is_any_bad and self.words[_RESULT_T2] > SCORE_LIMIT
