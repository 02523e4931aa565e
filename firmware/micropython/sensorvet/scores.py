"""As c_core/src/scores.c."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, exp2, signed
from sensorvet.result import Result
from sensorvet.status import FAULT, OK, UNKNOWN

# Generated from schema/sensors.toml: SCORE_BITS SCORE_LIMIT HIGHEST_SCORE sensor_result _*
SCORE_BITS = 8
SCORE_LIMIT = 256
HIGHEST_SCORE = 1 << 20  # 2^(SCORE_BITS + SCORE_OCTAVES)
SENSOR_RESULT_WORDS = 39
SENSOR_RESULT_FIELDS = "verdict reason label length worst bad f_ratio"
SENSOR_RESULT_LABEL = 2
SENSOR_RESULT_SCORES = 7
_SCORE_OCTAVES = const(12)
# End of generated text.
# Generated from schema/curves.toml: _*
_CURVE_BITS = const(24)
# End of generated text.


class SensorResult(Result):
    def __init__(self, sensors: int, further_words: int) -> None:
        super().__init__(SENSOR_RESULT_FIELDS, SENSOR_RESULT_WORDS + further_words)
        self.scores = memoryview(self.words)[SENSOR_RESULT_SCORES : SENSOR_RESULT_SCORES + sensors]
        self.further = memoryview(self.words)[SENSOR_RESULT_WORDS:]

    def set_verdict(self, reason: int, length: int, f_ratio: int) -> None:
        """A bad sensor outweighs `reason`."""
        worst, bad, highest = -1, 0, SCORE_LIMIT
        for i in range(len(self.scores)):
            score = self.scores[i]
            if score > SCORE_LIMIT:
                bad |= 1 << i
            if score > highest:
                worst, highest = i, score
        if bad:
            verdict, reason, label = FAULT, 0, 1
        elif reason:
            verdict, label = UNKNOWN, -1
        else:
            verdict, label = OK, 0
        self.set(verdict, reason, label, length, worst, signed(bad), f_ratio)


def score_from_log2(power: int) -> int:
    """2^power, for a Q16 power, up to HIGHEST_SCORE."""
    return exp2(clamp(power, _SCORE_OCTAVES << 16) << (_CURVE_BITS - 16), SCORE_BITS)


def median(values: "list[int]") -> int:
    """The lower of the middle two, if the count is even."""
    return sorted(values)[(len(values) - 1) // 2]
