"""Reads and checks the stages, as the first half of c_core/src/bis/stages.c."""

from array import array

from micropython import const
from sensorvet.bis.stages import parts_of, score_of
from sensorvet.status import Error, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.table import Table

# Generated from schema/bis.toml: _*
_FEATURES = const(31)
_SCORES = const(16)
_FEATURE_LIMIT = const(1 << 23)  # 8.0 in Q20
_SCORE_LIMIT = const(1 << 30)
_STAGE_HEADER_WORDS = const(2)
_TERMS = const(0)
_OUTPUTS = const(1)
_TARGET = const(0)
_STAGES_TAG = const(b"STGS")
# End of generated text.


def load_stages(table: "Table") -> "tuple[Any, int]":
    """A copy of the section's words, and a bit for each feature that a stage uses."""
    at, size = table.section(_STAGES_TAG)
    require(size % 4 == 0)
    data = table.data[at : at + size]
    stages: Any = array("i", bytes(data))
    start = number = scores = lowest = selected = 0
    while start < len(stages):
        require(start + _STAGE_HEADER_WORDS <= len(stages))
        terms, outputs = stages[start + _TERMS], stages[start + _OUTPUTS]
        scores += outputs
        require(1 <= terms <= _FEATURES and outputs >= 2 and scores <= _SCORES)
        used, rows = parts_of(stages, start)
        require(rows.stop <= len(stages))
        for i in used:
            require(0 <= i < _FEATURES)
            selected |= 1 << i
        for row in rows:
            # A label or a later stage, so that every walk ends.
            target = stages[row + _TARGET]
            require(0 <= target < table.label_count() or target < -number)
            lowest = min(lowest, target)
            values = stages[row : row + rows.step]
            values = [abs(value) for value in values]
            worst = score_of(values, 0, [_FEATURE_LIMIT] * terms)
            require(worst < _SCORE_LIMIT, Error.OVERFLOW)
        start, number = rows.stop, number + 1
    require(lowest > -number)
    return stages, selected
