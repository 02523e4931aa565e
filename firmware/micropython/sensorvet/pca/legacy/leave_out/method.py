"""The leave-out method, as c_core/src/pca/legacy/leave_out/residuals.c."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, quick_ratio, zeros
from sensorvet.arithmetic.matrix import Matrix
from sensorvet.arithmetic.vectors import WIDE_LIMIT
from sensorvet.pca.legacy.leave_out.schema import (
    load_lead,
)
from sensorvet.pca.method import record_count, records
from sensorvet.pca.standardized.method import Standardized, score_of
from sensorvet.scores import SCORE_BITS, SCORE_LIMIT
from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/pca/legacy/leave_out.toml: _*
_FAR_OUT = const(1)
_NO_INDEX = const(-1)
_MISSING_SCORE = const(1 << 20)  # HIGHEST_SCORE // SCORE_LIMIT in Q8
_RESULT_REASON = const(1)
_RESULT_GROUP = const(4)
_LIMIT = const(3)
_SPREAD = const(4)
_MAX_GROUPS = const(8)
_ROUNDS = const(32)
_REFINEMENT = const(32)
_RESIDUALS_TAG = const(b"RESD")
_LEAD_TAG = const(b"LEAD")
_LEAD_WORDS = const(2)
_LEAD_VARIABLE = const(0)
_LEAD_LIMIT = const(1)
_GROUPS_TAG = const(b"GRPS")
# End of generated text.


class Method(Standardized):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        width = self.width
        count = record_count(table, _LEAD_TAG, _LEAD_WORDS, _MAX_GROUPS)
        load_lead(table, count)
        self._leads = records(table, _LEAD_TAG, _LEAD_WORDS, _LEAD_WORDS)
        self._residuals = Matrix(table, _RESIDUALS_TAG, 1, width)
        require(self._residuals.rows == width)
        if count:
            self._groups = Matrix(table, _GROUPS_TAG, count, width)
            require(self._groups.rows == width)
        require(all(lead[_LEAD_VARIABLE] < width for lead in self._leads))
        self._without_group = zeros(width)

    def _next_to_replace(self, errors: "Any") -> int:
        chosen, highest = _NO_INDEX, 0
        for i, statistics in enumerate(self.statistics):
            strictness = _REFINEMENT if self.scores[i] > SCORE_LIMIT else 1
            if abs(errors[i]) * strictness > statistics[_LIMIT]:
                significance = quick_ratio(abs(errors[i]), statistics[_SPREAD], SCORE_BITS)
                if significance > highest:
                    chosen, highest = i, significance
        return chosen

    def _replace_one_by_one(self) -> None:
        errors = self.multiply(self._residuals, 0, self.repaired)
        for _ in range(_ROUNDS):
            chosen = self._next_to_replace(errors)
            if chosen == _NO_INDEX:
                break
            self.repaired[chosen] = clamp(self.repaired[chosen] - errors[chosen], WIDE_LIMIT)
            self.scores[chosen] = max(self.scores[chosen], SCORE_LIMIT + 1)
            errors = self.multiply(self._residuals, 0, self.repaired)
        # A value that was replaced is scored by how far it moved. No other counts as bad.
        for i, score in enumerate(self.scores):
            if score <= SCORE_LIMIT:
                self.scores[i] = min(self.score(i, errors[i]), SCORE_LIMIT)
            elif score != _MISSING_SCORE:
                self.scores[i] = self.score(i, self.readings[i] - self.repaired[i])

    def _estimate_group(self, group: int) -> None:
        errors = self.multiply(self._groups, group, self.readings)
        for i in range(self.width):
            self._without_group[i] = clamp(self.readings[i] - errors[i], WIDE_LIMIT)

    def _score_group(self, group: int) -> int:
        """0 unless it has failed."""
        lead, limit = self._leads[group][_LEAD_VARIABLE], self._leads[group][_LEAD_LIMIT]
        self._estimate_group(group)
        score = score_of(self.repaired[lead] - self._without_group[lead], limit)
        if score <= SCORE_LIMIT:
            return 0
        errors = self.multiply(self._residuals, 0, self._without_group)
        for error, statistics in zip(errors, self.statistics):
            if abs(error) > statistics[_LIMIT]:
                return 0
        return score

    def _replace_group(self, group: int) -> None:
        """An unusable reading stays bad, and the lead variable is named first."""
        self._estimate_group(group)
        for i in range(self.width):
            self.repaired[i] = self._without_group[i]
            least = SCORE_LIMIT + 1 if self.scores[i] == _MISSING_SCORE else 0
            self.scores[i] = max(self.score(i, self.readings[i] - self.repaired[i]), least)
        highest = max(max(self.scores), SCORE_LIMIT + 1)
        self.scores[self._leads[group][_LEAD_VARIABLE]] = highest + 1

    def judge(self, readings: "Any", at: int) -> None:
        self.standardize(readings, at)
        self._replace_one_by_one()
        scores = [self._score_group(group) for group in range(len(self._leads))]
        if any(scores):
            self.words[_RESULT_GROUP] = failed = scores.index(max(scores))
            self._replace_group(failed)
        if self.take_estimates():
            self.words[_RESULT_REASON] = _FAR_OUT
