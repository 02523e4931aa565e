"""A row is held to sparse relations, as c_core/src/pca/relations/relations.c."""

from sensorvet.pca.relations import schema
from sensorvet.pca.relations.formulas import ALL, Formulas, distance_score
from sensorvet.pca.relations.isolation import isolate
from sensorvet.pca.relations.learning import learn
from sensorvet.pca.schema import (
    FAR_OUT,
    MISSING_SCORE,
    NO_GAS_EXCHANGE,
    NO_INDEX,
    RESULT_LABEL,
    RESULT_REASON,
    RESULT_RELATION,
    RESULT_SCORE,
    RESULT_T2,
    RESULT_T2_REPAIRED,
)
from sensorvet.scores import SCORE_LIMIT
from sensorvet.status import MISSING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Method(Formulas):
    def _read(self, i: int, reading: int) -> None:
        """Sets a variable to its reading, with the highest score if that is bad in itself."""
        flags = self.columns[i][schema.COLUMN_FLAGS]
        is_blank = reading == 0 and flags & schema.ZERO_IS_BLANK
        # In a product, zero can only be a dropout.
        is_dropout = reading == 0 and flags & schema.CONVERTS
        value = MISSING if is_blank or is_dropout else reading
        # A variable is expected from when it has a step.
        if not self.steps[i] and (value != MISSING or flags & schema.REQUIRED):
            self.steps[i] = self.columns[i][schema.COLUMN_STEP]
        self.scores[i], self.values[i] = 0, reading
        if reading <= 0 and reading != MISSING and flags & schema.GAS_FLOW:
            self.words[RESULT_LABEL] = NO_GAS_EXCHANGE
            self.scores[i] = MISSING_SCORE
        elif value == MISSING and self.steps[i] and not is_blank and not flags & schema.OPTIONAL:
            self.scores[i] = MISSING_SCORE
        self.set(i, value)

    def judge(self, readings: "Any", at: int) -> None:
        words = self.words
        words[RESULT_T2] = words[RESULT_T2_REPAIRED] = words[RESULT_SCORE] = 0
        words[RESULT_RELATION] = NO_INDEX
        for i in range(self.width):
            self._read(i, readings[at + i])
        if words[RESULT_LABEL] == NO_GAS_EXCHANGE:
            return
        farthest = max(self.distances)
        words[RESULT_T2] = words[RESULT_T2_REPAIRED] = distance_score(farthest)
        distance = min(farthest, schema.FAR)
        words[RESULT_RELATION] = worst = self.evaluate(ALL, distance)
        if worst != NO_INDEX:
            words[RESULT_SCORE] = self.relation_scores[worst]
        is_clean = words[RESULT_SCORE] <= SCORE_LIMIT and not any(self.scores)
        words[RESULT_REASON] = FAR_OUT if farthest > schema.FAR else learn(self, is_clean)
        if not is_clean:
            isolate(self, readings, at, distance)
