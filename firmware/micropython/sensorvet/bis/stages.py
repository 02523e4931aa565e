"""A tree of linear discriminants, as the second half of c_core/src/bis/stages.c."""

from micropython import const
from sensorvet.arithmetic.fixed import scale
from sensorvet.status import SATURATED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/bis.toml: _*
_FEATURE_BITS = const(20)
_WEIGHT_BITS = const(16)
_SCORE_BITS = const(14)
_STAGE_HEADER_WORDS = const(2)
_TERMS = const(0)
_OUTPUTS = const(1)
_ROW_HEADER_WORDS = const(2)
_TARGET = const(0)
_BIAS = const(1)
_RESULT_LABEL = const(2)
_RESULT_MARGIN = const(3)
_RESULT_FEATURES = const(9)
_RESULT_SCORES = const(40)
# End of generated text.


def parts_of(stages: "Any", start: int) -> "tuple[Any, range]":
    """The feature numbers of the stage at this word, and the words at which its rows begin."""
    terms, at = stages[start + _TERMS], start + _STAGE_HEADER_WORDS
    first, size = at + terms, _ROW_HEADER_WORDS + terms
    return stages[at:first], range(first, first + stages[start + _OUTPUTS] * size, size)


def score_of(stages: "Any", row: int, values: "list[int]") -> int:
    total: int = stages[row + _BIAS] << _FEATURE_BITS
    for i, value in enumerate(values):
        total += stages[row + _ROW_HEADER_WORDS + i] * value
    return scale(total, _SCORE_BITS - _WEIGHT_BITS - _FEATURE_BITS)


def classify(stages: "Any", words: "Any") -> None:
    """Reads a result's features, and sets its label, margin and scores."""
    margin, at = SATURATED, _RESULT_SCORES
    start = number = target = 0
    # A stage leads only to a later one, whose number is minus the target.
    while start < len(stages):
        used, rows = parts_of(stages, start)
        if number == -target:
            values = [words[_RESULT_FEATURES + i] for i in used]
            scores = [score_of(stages, row, values) for row in rows]
            for score in scores:
                words[at] = score
                at += 1
            winner = scores.index(max(scores))
            target = stages[rows[winner] + _TARGET]
            scores.sort()
            margin = min(margin, scores[-1] - scores[-2])
        start, number = rows.stop, number + 1
    words[_RESULT_LABEL], words[_RESULT_MARGIN] = target, margin
