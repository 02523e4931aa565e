"""A row is held to sparse relations, as c_core/src/pca/relations/relations.c."""

from micropython import const
from sensorvet.pca.relations.formulas import ALL, Formulas, distance_score
from sensorvet.pca.relations.isolation import isolate
from sensorvet.pca.relations.learning import learn
from sensorvet.scores import SCORE_LIMIT
from sensorvet.status import MISSING

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/pca/relations.toml: _*
_NO_GAS_EXCHANGE = const(3)
_FAR_OUT = const(1)
_NO_INDEX = const(-1)
_MISSING_SCORE = const(1 << 20)  # HIGHEST_SCORE // SCORE_LIMIT in Q8
_RESULT_REASON = const(1)
_RESULT_LABEL = const(2)
_RESULT_T2 = const(5)
_RESULT_T2_REPAIRED = const(6)
_RESULT_SCORE = const(7)
_RESULT_RELATION = const(8)
_REQUIRED = const(8)
_OPTIONAL = const(16)
_ZERO_IS_BLANK = const(32)
_GAS_FLOW = const(64)
_CONVERTS = const(256)
_FAR = const(1 << 14)  # 1 in Q14
_COLUMN_FLAGS = const(0)
_COLUMN_STEP = const(1)
# End of generated text.


class Method(Formulas):
    def _read(self, i: int, reading: int) -> None:
        """Sets a variable to its reading, with the highest score if that is bad in itself."""
        flags = self.columns[i][_COLUMN_FLAGS]
        is_blank = reading == 0 and flags & _ZERO_IS_BLANK
        # In a product, zero can only be a dropout.
        is_dropout = reading == 0 and flags & _CONVERTS
        value = MISSING if is_blank or is_dropout else reading
        # A variable is expected from when it has a step.
        if not self.steps[i] and (value != MISSING or flags & _REQUIRED):
            self.steps[i] = self.columns[i][_COLUMN_STEP]
        self.scores[i], self.values[i] = 0, reading
        if reading <= 0 and reading != MISSING and flags & _GAS_FLOW:
            self.words[_RESULT_LABEL] = _NO_GAS_EXCHANGE
            self.scores[i] = _MISSING_SCORE
        elif value == MISSING and self.steps[i] and not is_blank and not flags & _OPTIONAL:
            self.scores[i] = _MISSING_SCORE
        self.set(i, value)

    def judge(self, readings: "Any", at: int) -> None:
        words = self.words
        words[_RESULT_T2] = words[_RESULT_T2_REPAIRED] = words[_RESULT_SCORE] = 0
        words[_RESULT_RELATION] = _NO_INDEX
        for i in range(self.width):
            self._read(i, readings[at + i])
        if words[_RESULT_LABEL] == _NO_GAS_EXCHANGE:
            return
        farthest = max(self.distances)
        words[_RESULT_T2] = words[_RESULT_T2_REPAIRED] = distance_score(farthest)
        distance = min(farthest, _FAR)
        words[_RESULT_RELATION] = worst = self.evaluate(ALL, distance)
        if worst != _NO_INDEX:
            words[_RESULT_SCORE] = self.relation_scores[worst]
        is_clean = words[_RESULT_SCORE] <= SCORE_LIMIT and not any(self.scores)
        words[_RESULT_REASON] = _FAR_OUT if farthest > _FAR else learn(self, is_clean)
        if not is_clean:
            isolate(self, readings, at, distance)
