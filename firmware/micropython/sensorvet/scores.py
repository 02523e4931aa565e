"""As c_core/src/scores.c."""

from sensorvet.arithmetic.fixed import clamp, exp2, signed
from sensorvet.result import Result
from sensorvet.status import FAULT, OK, UNKNOWN

# Generated from schema/sensors.toml: SCORE_BITS SCORE_LIMIT HIGHEST_SCORE sensor_result
SCORE_BITS = 8
SCORE_LIMIT = 256
HIGHEST_SCORE = 1 << 20
SENSOR_RESULT_WORDS = 39
SENSOR_RESULT_FIELDS = "verdict reason label length worst bad f_ratio"
SENSOR_RESULT_LABEL = 2
SENSOR_RESULT_SCORES = 7
# End of generated text.


class SensorResult(Result):
    def __init__(self, sensors: int, further_words: int) -> None:
        super().__init__(SENSOR_RESULT_FIELDS, SENSOR_RESULT_WORDS + further_words)
        self.scores = memoryview(self.words)[SENSOR_RESULT_SCORES : SENSOR_RESULT_SCORES + sensors]
        self.further = memoryview(self.words)[SENSOR_RESULT_WORDS:]

    def set_verdict(self, reason: int, length: int, f_ratio: int) -> None:
        worst, bad, highest = -1, 0, SCORE_LIMIT
        for i in range(len(self.scores)):
            score = self.scores[i]
            bad |= (score > SCORE_LIMIT) << i
            if score > highest:
                worst, highest = i, score
        verdict, reason, label = (
            (FAULT, 0, 1) if bad else (UNKNOWN, reason, -1) if reason else (OK, 0, 0)
        )
        self.set(verdict, reason, label, length, worst, signed(bad), f_ratio)


def score_from_log2(power: int) -> int:
    return exp2(clamp(power, 12 << 16) << 8, SCORE_BITS)


def median(values: "list[int]") -> int:
    return sorted(values)[(len(values) - 1) // 2]
