"""The leave-out method, as c_core/src/pca/legacy/leave_out/residuals.c."""

from sensorvet.arithmetic.fixed import clamp, quick_ratio
from sensorvet.arithmetic.matrix import Matrix
from sensorvet.arithmetic.vectors import WIDE_LIMIT
from sensorvet.pca.row import FAR_OUT, GROUP, REASON
from sensorvet.pca.standardized import Standardized, score_of
from sensorvet.scores import HIGHEST_SCORE, SCORE_LIMIT
from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ROUNDS = 32


class Method(Standardized):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        width = self.width
        count = min(table.section(b"LEAD")[1] // 8, 8)
        words = table.words(b"LEAD", 2 * count, 0, WIDE_LIMIT)
        self._leads = [(words[2 * n], words[2 * n + 1]) for n in range(count)]
        self._residuals = Matrix(table, b"RESD", 1, width)
        require(self._residuals.rows == width)
        if count:
            self._groups = Matrix(table, b"GRPS", count, width)
            require(self._groups.rows == width and max(self._leads)[0] < width)

    def _next_to_replace(self) -> int:
        chosen, highest = -1, 0
        self.multiply(self._residuals, 0, self.repaired)
        for i, error in enumerate(self.wide):
            if abs(error) * (32 if self.scores[i] > SCORE_LIMIT else 1) > self.limits[i]:
                significance = quick_ratio(abs(error), self.spreads[i], 8)
                chosen, highest = (i, significance) if significance > highest else (chosen, highest)
        return chosen

    def _replace_one_by_one(self) -> None:
        for number in range(_ROUNDS + 1):
            chosen = self._next_to_replace()
            if chosen < 0 or number == _ROUNDS:
                break
            self.repaired[chosen] = clamp(self.repaired[chosen] - self.wide[chosen], WIDE_LIMIT)
            self.scores[chosen] = max(self.scores[chosen], SCORE_LIMIT + 1)
        for i, score in enumerate(self.scores):
            if score <= SCORE_LIMIT:
                self.scores[i] = min(score_of(self.wide[i], self.limits[i]), SCORE_LIMIT)
            elif score != HIGHEST_SCORE:
                self.scores[i] = score_of(self.readings[i] - self.repaired[i], self.limits[i])

    def _estimate_group(self, group: int) -> None:
        self.multiply(self._groups, group, self.readings)
        for i in range(self.width):
            self.trial[i] = clamp(self.readings[i] - self.wide[i], WIDE_LIMIT)

    def _score_group(self, group: int) -> int:
        lead, limit = self._leads[group]
        self._estimate_group(group)
        score = score_of(self.repaired[lead] - self.trial[lead], limit)
        if score <= SCORE_LIMIT:
            return 0
        self.multiply(self._residuals, 0, self.trial)
        return (
            score if all(abs(error) <= self.limits[i] for i, error in enumerate(self.wide)) else 0
        )

    def _replace(self) -> int:
        """The group that failed, or -1."""
        self._replace_one_by_one()
        scores = [self._score_group(group) for group in range(len(self._leads))]
        if not any(scores):
            return -1
        failed = scores.index(max(scores))
        self._estimate_group(failed)
        for i in range(self.width):
            least = SCORE_LIMIT + 1 if self.scores[i] == HIGHEST_SCORE else 0
            self.scores[i] = max(score_of(self.readings[i] - self.trial[i], self.limits[i]), least)
            self.repaired[i] = self.trial[i]
        self.scores[self._leads[failed][0]] = max(max(self.scores), SCORE_LIMIT + 1) + 1
        return failed

    def judge(self, readings: "Any", at: int) -> None:
        self.standardize(readings, at)
        self.words[GROUP] = self._replace()
        if self.take_estimates():
            self.words[REASON] = FAR_OUT
