"""Bad values in rows of related variables, as c_core/src/pca/pca.c."""

from sensorvet.arithmetic.fixed import signed
from sensorvet.modules import load
from sensorvet.pca.schema import (
    CLEAN,
    FAR_OUT,
    JUDGED,
    KIND,
    LEARNING,
    MASK_BITS,
    NO_GAS_EXCHANGE,
    NO_INDEX,
    NO_RELATION,
    PERSISTENCE,
    PERSISTENT,
    RESULT_GROUP,
    RESULT_LABEL,
    RESULT_REASON,
    RESULT_REPAIRED,
    RESULT_SCORE,
    RESULT_WORDS,
    TAGS,
    TRANSIENT,
    VARIABLE_ROWS,
    VARIABLE_SCORE,
    VARIABLE_VALUE,
    VARIABLE_WORDS,
    method_of,
)
from sensorvet.result import Result
from sensorvet.scores import SCORE_LIMIT
from sensorvet.status import FAULT, OK, UNKNOWN
from sensorvet.stream import Stream
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__all__ = [
    "CLEAN",
    "FAR_OUT",
    "LEARNING",
    "NO_GAS_EXCHANGE",
    "NO_RELATION",
    "PERSISTENCE",
    "PERSISTENT",
    "TRANSIENT",
    "Detector",
]


class Detector(Stream):
    """After each row, `scores`, `values` and `rows` are those of sv_pca_variable, and `repaired`
    is 1 for each value that is an estimate."""

    def __init__(self, table: Table) -> None:
        table.expect(KIND, TAGS)
        self._module = load(f"pca.{method_of(table)}.method")
        self.table = table
        self.reset()

    def reset(self) -> None:
        """Forgets all rows, and what was learned from them."""
        self._method = method = self._module.Method(self.table)
        self.width, self.scores, self.values = method.width, method.scores, method.values
        self.rows, self.repaired = method.rows, bytearray(method.width)
        self.result: Result = method.result

    def _count_bad_rows(self, label: int) -> int:
        """Returns the label, raised to suit the longest run."""
        rows, scores = self.rows, self.scores
        for i in range(self.width):
            if scores[i] > SCORE_LIMIT:
                rows[i] = min(rows[i] + 1, PERSISTENCE)
                label = max(label, PERSISTENT if rows[i] == PERSISTENCE else TRANSIENT)
            else:
                rows[i] = 0
        return label

    def _write_variables(self, readings: "Any", at: int) -> None:
        words, place = self.result.words, self._method.result_words
        for i in range(self.width):
            value = self.values[i]
            self.repaired[i] = value != readings[at + i]
            words[place + VARIABLE_SCORE] = self.scores[i]
            words[place + VARIABLE_VALUE] = value
            words[place + VARIABLE_ROWS] = self.rows[i]
            place += VARIABLE_WORDS

    def _write_repairs(self) -> None:
        words = self.result.words
        for place in range(RESULT_REPAIRED, RESULT_WORDS):
            words[place] = 0
        for i in range(self.width):
            if self.repaired[i]:
                words[RESULT_REPAIRED + i // MASK_BITS] |= signed(1 << i % MASK_BITS)

    def take(self, readings: "Any", at: int) -> Result:
        words = self.result.words
        words[RESULT_REASON], words[RESULT_LABEL], words[RESULT_GROUP] = JUDGED, CLEAN, NO_INDEX
        self._method.judge(readings, at)
        label, highest = words[RESULT_LABEL], max(self.scores)
        worst = list(self.scores).index(highest) if highest > SCORE_LIMIT else NO_INDEX
        # A breath with no gas exchange neither starts nor ends a run of bad rows.
        if label != NO_GAS_EXCHANGE:
            label = self._count_bad_rows(label)
        self._write_variables(readings, at)
        if self._method.result_words == RESULT_WORDS:
            words[RESULT_SCORE] = max(words[RESULT_SCORE], highest)
            self._write_repairs()
        if label != CLEAN:
            self.result.set(FAULT, JUDGED, label, worst)
        elif words[RESULT_REASON] != JUDGED:
            self.result.set(UNKNOWN, words[RESULT_REASON], NO_INDEX, worst)
        else:
            self.result.set(OK, JUDGED, CLEAN, worst)
        return self.result
