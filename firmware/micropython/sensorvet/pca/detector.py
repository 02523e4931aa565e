"""Bad values in rows of related variables, as c_core/src/pca/pca.c."""

from micropython import const
from sensorvet.arithmetic.fixed import signed
from sensorvet.modules import load
from sensorvet.pca.schema import (
    CLEAN,
    FAR_OUT,
    LEARNING,
    NO_GAS_EXCHANGE,
    NO_RELATION,
    PERSISTENCE,
    PERSISTENT,
    TAGS,
    TRANSIENT,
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

# Generated from schema/pca.toml: _*
_KIND = const(5)
_JUDGED = const(0)
_NO_INDEX = const(-1)
_MASK_BITS = const(32)
_RESULT_WORDS = const(11)
_RESULT_REASON = const(1)
_RESULT_LABEL = const(2)
_RESULT_GROUP = const(4)
_RESULT_SCORE = const(7)
_RESULT_REPAIRED = const(9)
_VARIABLE_WORDS = const(3)
_VARIABLE_SCORE = const(0)
_VARIABLE_VALUE = const(1)
_VARIABLE_ROWS = const(2)
# End of generated text.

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
        table.expect(_KIND, TAGS)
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
            words[place + _VARIABLE_SCORE] = self.scores[i]
            words[place + _VARIABLE_VALUE] = value
            words[place + _VARIABLE_ROWS] = self.rows[i]
            place += _VARIABLE_WORDS

    def _write_repairs(self) -> None:
        words = self.result.words
        for place in range(_RESULT_REPAIRED, _RESULT_WORDS):
            words[place] = 0
        for i in range(self.width):
            if self.repaired[i]:
                words[_RESULT_REPAIRED + i // _MASK_BITS] |= signed(1 << i % _MASK_BITS)

    def take(self, readings: "Any", at: int) -> Result:
        words = self.result.words
        words[_RESULT_REASON], words[_RESULT_LABEL], words[_RESULT_GROUP] = (
            _JUDGED,
            CLEAN,
            _NO_INDEX,
        )
        self._method.judge(readings, at)
        label, highest = words[_RESULT_LABEL], max(self.scores)
        worst = list(self.scores).index(highest) if highest > SCORE_LIMIT else _NO_INDEX
        # A breath with no gas exchange neither starts nor ends a run of bad rows.
        if label != NO_GAS_EXCHANGE:
            label = self._count_bad_rows(label)
        self._write_variables(readings, at)
        if self._method.result_words == _RESULT_WORDS:
            words[_RESULT_SCORE] = max(words[_RESULT_SCORE], highest)
            self._write_repairs()
        if label != CLEAN:
            self.result.set(FAULT, _JUDGED, label, worst)
        elif words[_RESULT_REASON] != _JUDGED:
            self.result.set(UNKNOWN, words[_RESULT_REASON], _NO_INDEX, worst)
        else:
            self.result.set(OK, _JUDGED, CLEAN, worst)
        return self.result
