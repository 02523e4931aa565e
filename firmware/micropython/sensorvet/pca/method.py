"""What each method says of a row: the words of sv_pca_result and sv_pca_variable."""

from sensorvet.arithmetic.fixed import zeros
from sensorvet.result import Result

CLEAN, TRANSIENT, PERSISTENT, NO_GAS_EXCHANGE = range(4)
JUDGED, FAR_OUT, LEARNING, NO_RELATION = range(4)
PERSISTENCE = 3
VERDICT, REASON, LABEL, WORST, GROUP, T2, T2_REPAIRED, SCORE, RELATION, REPAIRED = range(10)
_NAMES = "verdict reason label worst group t2 t2_repaired"


class Row:
    def __init__(self, width: int, result_words: int) -> None:
        self.width, self.result_words = width, result_words
        names = _NAMES + " score relation" if result_words > SCORE else _NAMES
        self.result = Result(names, result_words + 3 * width)
        self.words = self.result.words
        self.scores, self.values, self.rows = zeros(width), zeros(width), zeros(width)
