"""As c_core/src/channels/ecg/ecg.c."""

from sensorvet.channels.ecg import schema
from sensorvet.channels.ecg.features import Features
from sensorvet.channels.ecg.rules import Rules
from sensorvet.channels.method import ChannelsMethod
from sensorvet.channels.schema import (
    ACCEPTABLE,
    RESULT_ABSENT,
    RESULT_GRADE,
    RESULT_SWAPPED,
    RESULT_UNTESTED,
    RESULT_VERDICT,
    RESULT_WORDS,
    SWAPPED,
    UNACCEPTABLE,
)
from sensorvet.channels.window import Window
from sensorvet.scores import SENSOR_RESULT_LABEL, SensorResult, median
from sensorvet.status import FAULT, UNKNOWN, require
from sensorvet.table import Table


class EcgMethod(ChannelsMethod):
    takes_absent = True
    result_words = RESULT_WORDS

    def __init__(self, window: Window, table: Table) -> None:
        super().__init__(window, table)
        self._settings = schema.load_settings(table)
        require(window.width == schema.LEAD_COUNT)
        self._features = Features(window, table)
        self._rules = Rules(window, table, self._settings)

    def _has_room_for_beats(self) -> bool:
        return self._window.length >= self._window.shortest_for_noise

    def _pause(self, absent: int) -> int:
        """The longest run that passes for a quiet baseline."""
        window, longest = self._window, self._settings[schema.SETTINGS_LONGEST_PAUSE]
        pauses = [
            lead.second_longest_run if self._has_room_for_beats() else lead.longest_run
            for i, lead in enumerate(window.channels)
            if not absent >> i & 1
        ]
        whole_window = window.length - 1
        plausible = max(whole_window - 1, longest >> schema.BRIEF_PAUSE_SHIFT, window.pause)
        return int(min(schema.PAUSE_MARGIN * median(pauses), plausible, longest))

    def survey(self, result: SensorResult) -> int:
        window = self._window
        absent = sum(
            1 << i for i, lead in enumerate(window.channels) if lead.absences == window.length
        )
        # With no lead at all, they count as missing.
        if absent == schema.EVERY_LEAD_MASK:
            absent = 0
        window.pause = self._pause(absent)
        result.words[RESULT_ABSENT] = absent
        result.words[RESULT_UNTESTED] = self._settings[schema.SETTINGS_TESTS]
        return absent

    def compare(self, result: SensorResult) -> int:
        if self._has_room_for_beats():
            self._features.measure(result.words[RESULT_ABSENT])
            self._rules.run(self._features, result.words)
        return 0

    def _is_acceptable(self, absent: int) -> bool:
        """Not if a lead is lost for long, or if  points / leads present >= too_many / 12."""
        window, point_score = self._window, self._settings[schema.SETTINGS_POINT_SCORE]
        lost_run = min(window.length - 1, window.shortest_for_noise)
        points = present = 0
        for i, lead in enumerate(window.channels):
            if not absent >> i & 1:
                present += 1
            if window.scores[i] > 2 * point_score:
                if lead.longest_run >= lost_run:
                    return False
                points += 2
            elif window.scores[i] > point_score:
                points += 1
        return bool(points * schema.LEAD_COUNT < self._settings[schema.SETTINGS_TOO_MANY] * present)

    def grade(self, result: SensorResult) -> None:
        words = result.words
        if words[RESULT_SWAPPED]:
            words[RESULT_VERDICT], words[SENSOR_RESULT_LABEL] = FAULT, SWAPPED
        if words[RESULT_VERDICT] != UNKNOWN:
            is_acceptable = self._is_acceptable(words[RESULT_ABSENT])
            words[RESULT_GRADE] = ACCEPTABLE if is_acceptable else UNACCEPTABLE
