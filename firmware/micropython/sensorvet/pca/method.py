"""What the detector asks of each of its methods, as c_core/src/pca/state.h."""

import struct

from micropython import const
from sensorvet.arithmetic.fixed import zeros
from sensorvet.result import Result
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/pca.toml: _*
_RESULT_FIELDS = const("verdict reason label worst group t2 t2_repaired score relation")
_VARIABLE_WORDS = const(3)
# End of generated text.


def record_count(table: Table, tag: bytes, words: int, most: int) -> int:
    """Up to `most`. Loading that many records refuses a section that is longer."""
    return min(table.section(tag)[1] // 4 // words, most)


def records(table: Table, tag: bytes, words: int, kept: int) -> "Any":
    """Of a section that its loader has checked: a tuple of the first `kept` words of each."""
    start, size = table.section(tag)
    layout = f"<{kept}i"
    places = range(start, start + size, 4 * words)
    return [struct.unpack_from(layout, table.data, at) for at in places]


class BaseMethod:
    """Its result is `result_words` of sv_pca_result, and then each sv_pca_variable."""

    def __init__(self, width: int, result_words: int) -> None:
        self.width, self.result_words = width, result_words
        fields = " ".join(_RESULT_FIELDS.split()[:result_words])
        self.result = Result(fields, result_words + _VARIABLE_WORDS * width)
        self.words = self.result.words
        self.scores, self.values, self.rows = zeros(width), zeros(width), zeros(width)

    def judge(self, readings: "Any", at: int) -> None:
        """Sets `scores` and `values`, and all the result's words but its verdict, its worst
        variable and those repaired. The reason, label and group come as for a clean row."""
        raise NotImplementedError
