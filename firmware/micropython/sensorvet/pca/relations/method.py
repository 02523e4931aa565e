"""The default method, as relations.c and learning.c in c_core/src/pca/relations."""

from sensorvet.arithmetic.fixed import clamp, zeros
from sensorvet.pca import row
from sensorvet.pca.formulas import (
    ALL,
    CONVERTS,
    FAR,
    FLAGS,
    FREEDOM,
    STEP,
    TIE_BREAK,
    TOLERANCE,
    Formulas,
)
from sensorvet.pca.isolation import isolate
from sensorvet.scores import HIGHEST_SCORE, SCORE_LIMIT
from sensorvet.status import MISSING
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_REQUIRED, _OPTIONAL, _ZERO_IS_BLANK, _GAS_FLOW = 8, 16, 32, 64
_LEARNS_SCATTER, _SETTLED, _MOST_SCATTER = 16, 16, 32


class Method(Formulas):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._grid_votes, self._previous = zeros(self.width), zeros(len(self.formulas))

    def _read(self, i: int, reading: int) -> None:
        flags, value, score = self.columns[i][FLAGS], reading, 0
        if value <= 0 and value != MISSING and flags & _GAS_FLOW:
            score, self.words[row.LABEL] = HIGHEST_SCORE, row.NO_GAS_EXCHANGE
        if value == 0 and flags & (_ZERO_IS_BLANK | CONVERTS):
            flags, value = flags | (_OPTIONAL if flags & _ZERO_IS_BLANK else 0), MISSING
        if not self.steps[i] and (value != MISSING or flags & _REQUIRED):
            self.steps[i] = self.columns[i][STEP]
        if value == MISSING and self.steps[i] and not flags & _OPTIONAL:
            score = HIGHEST_SCORE
        self.scores[i], self.values[i] = score, reading
        self.set(i, value)

    def _learn_constant(self, i: int, value: int, error: int) -> None:
        formula, votes = self.formulas[i], self.votes[i]
        if not votes and formula[FREEDOM]:
            self.constants[i], self.doubts[i] = clamp(value, formula[FREEDOM]), error
        change, doubt = value - self.constants[i], self.doubts[i]
        agrees = abs(change) <= self.limits[i]
        if formula[FLAGS] & _LEARNS_SCATTER:
            tolerance, scatter = formula[TOLERANCE], self.scatter[i]
            noise = min(abs(change), abs(change - self._previous[i])) - ((error - tolerance) >> 1)
            if noise <= (scatter + 1) * tolerance >> 4:
                self.scatter[i] = max(scatter - 1, 0)
            elif agrees or votes < _SETTLED:
                self.scatter[i] = min(scatter + 1, _MOST_SCATTER)
            self._previous[i] = change
        if votes < _SETTLED:
            self.votes[i] = votes + 1 if agrees else max(votes - 1, 0)
        if agrees and error < 2 * doubt:
            shift = 1 if 2 * error < doubt else 3
            self.constants[i] += change >> shift
            self.doubts[i] += (error - doubt) >> shift

    def _learn_rounding(self, i: int) -> None:
        if abs(self.estimates[2 * i]) % self.steps[i] == 0:
            self._grid_votes[i] -= 1
        elif self._grid_votes[i] < 1:
            self._grid_votes[i] = 1
        else:
            self.steps[i], self._grid_votes[i] = self.steps[i] // 10, 0

    def _learn(self, is_clean: bool) -> int:
        reason = row.NO_RELATION if self.formulas else row.JUDGED
        for i, score in enumerate(self.relation_scores):
            if score < 0:
                continue
            at = self.sum_place(i)
            if not self.formulas[i][FLAGS] & TIE_BREAK:
                reason = row.JUDGED if self.is_firm(i) else min(reason, row.LEARNING)
                self._learn_constant(i, self.estimates[at], self.errors[at])
            elif is_clean:
                self.constants[i] += (self.estimates[at] - self.constants[i]) >> 2
        for i in range(self.width if is_clean else 0):
            if self._grid_votes[i] > -_SETTLED and self.steps[i] >= 10 and self.errors[2 * i] >= 0:
                self._learn_rounding(i)
        return reason

    def judge(self, readings: "Any", at: int) -> None:
        words = self.words
        words[row.T2] = words[row.T2_REPAIRED] = words[row.SCORE] = 0
        words[row.RELATION] = -1
        for i in range(self.width):
            self._read(i, readings[at + i])
        if words[row.LABEL] == row.NO_GAS_EXCHANGE:
            return
        distance = max(self.distances)
        widening = min(distance, FAR)
        words[row.T2] = words[row.T2_REPAIRED] = distance >> 6
        words[row.RELATION] = worst = self.evaluate(ALL, widening)
        words[row.SCORE] = 0 if worst < 0 else self.relation_scores[worst]
        is_bad = words[row.SCORE] > SCORE_LIMIT or any(self.scores)
        words[row.REASON] = row.FAR_OUT if distance > FAR else self._learn(not is_bad)
        if is_bad:
            isolate(self, readings, at, widening)
