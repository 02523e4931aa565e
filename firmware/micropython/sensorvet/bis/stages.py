"""A tree of linear discriminants, as the second half of c_core/src/bis/stages.c."""

from micropython import const
from sensorvet.arithmetic.fixed import scale
from sensorvet.bis import schema as bis
from sensorvet.status import SATURATED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/bis.toml: _*
_WEIGHT_BITS = const(16)
_SCORE_BITS = const(14)
# End of generated text.


def parts_of(stages: "Any", start: int) -> "tuple[Any, range]":
    """The feature numbers of the stage at this word, and the words at which its rows begin."""
    terms, at = stages[start + bis.TERMS], start + bis.STAGE_HEADER_WORDS
    first, size = at + terms, bis.ROW_HEADER_WORDS + terms
    return stages[at:first], range(first, first + stages[start + bis.OUTPUTS] * size, size)


def score_of(stages: "Any", row: int, values: "list[int]") -> int:
    total: int = stages[row + bis.BIAS] << bis.FEATURE_BITS
    for i, value in enumerate(values):
        total += stages[row + bis.ROW_HEADER_WORDS + i] * value
    return scale(total, _SCORE_BITS - _WEIGHT_BITS - bis.FEATURE_BITS)


def classify(stages: "Any", words: "Any") -> None:
    """Reads a result's features, and sets its label, margin and scores."""
    margin, at = SATURATED, bis.RESULT_SCORES
    start = number = target = 0
    # A stage leads only to a later one, whose number is minus the target.
    while start < len(stages):
        used, rows = parts_of(stages, start)
        if number == -target:
            values = [words[bis.RESULT_FEATURES + i] for i in used]
            scores = [score_of(stages, row, values) for row in rows]
            for score in scores:
                words[at] = score
                at += 1
            winner = scores.index(max(scores))
            target = stages[rows[winner] + bis.TARGET]
            scores.sort()
            margin = min(margin, scores[-1] - scores[-2])
        start, number = rows.stop, number + 1
    words[bis.RESULT_LABEL], words[bis.RESULT_MARGIN] = target, margin
