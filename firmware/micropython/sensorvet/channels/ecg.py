"""As c_core/src/channels/ecg/rules.c."""

from sensorvet.arithmetic.fixed import clamp
from sensorvet.channels.ecg_features import COUNT, LEADS, Features
from sensorvet.channels.window import SWAPPED, Window, row_of
from sensorvet.scores import SCORE_LIMIT, SENSOR_RESULT_LABEL, SensorResult, median, score_from_log2
from sensorvet.status import FAULT, MISSING, SATURATED, UNKNOWN, require
from sensorvet.table import Table

ACCEPTABLE, UNACCEPTABLE = 1, 2
_ELECTRODES, _GRADE, _SWAPPED, _SWAP_SCORE, _ABSENT, _UNTESTED = range(6)
_RULE_WORDS, _MOST_TERMS, _PAUSE_MARGIN = 7, 128, 4


class Method:
    def __init__(self, window: Window, table: Table) -> None:
        words = table.words(b"ECGP", 6, 0, 1 << 24)
        self._count, pairs, self._tests, self._longest, self._point_score, self._too_many = words
        require(window.width == LEADS)
        self._window, self._table, self._features = window, table, Features(window, table)
        self._rules = table.words(b"RULE", self._count * _RULE_WORDS, -1 << 28, 1 << 28)
        self._places = table.halfwords(b"FEAT", 2 * pairs, COUNT - 1)
        self._weights = table.words(b"WGHT", pairs, MISSING, SATURATED)
        self._untested = terms = 0
        for n in range(self._count):
            _, _, _, label, _, _, own = row_of(self._rules, n, _RULE_WORDS)
            terms += own
            require(0 <= own <= _MOST_TERMS and terms <= 2 * pairs and 0 <= label <= SWAPPED)

    def survey(self, result: SensorResult) -> int:
        """Sets the longest run that passes for a quiet baseline, and returns the absent leads."""
        window, self._result, self._untested = self._window, result, self._tests
        absent = sum(
            (each.absences == window.length) << i for i, each in enumerate(window.channels)
        )
        # With no lead at all, they count as missing.
        absent %= (1 << LEADS) - 1
        rank = int(window.length >= window.shortest_for_noise)
        pauses = [
            c.longest_runs[rank] for i, c in enumerate(window.channels) if not absent >> i & 1
        ]
        result.further[_ABSENT] = absent
        longest = min(max(window.length - 2, window.pause, self._longest >> 2), self._longest)
        window.pause = min(_PAUSE_MARGIN * median(pauses), longest)
        return absent

    def _score(self, bias: int, first: int, count: int) -> int:
        for n in range(first, first + count):
            pair = self._weights[n >> 1]
            weight = pair >> 16 if n & 1 else (pair & 0xFFFF ^ 0x8000) - 0x8000
            bias += self._features.values[self._places[n]] * weight >> 8
        return score_from_log2(clamp(bias, 1 << 20) * 8)

    def judge(self) -> int:
        window, further, end = self._window, self._result.further, 0
        if window.length < window.shortest_for_noise:
            return 0
        recorded, derived = self._features.measure(further[_ABSENT])
        for n in range(self._count):
            needs, unless, test, label, targets, bias, terms = row_of(self._rules, n, _RULE_WORDS)
            end += terms
            bad = sum((window.scores[i] > SCORE_LIMIT) << i for i in range(LEADS))
            usable = (recorded | derived) & ~(bad if label == SWAPPED else 0)
            have = usable | recorded << LEADS | (bad != 0) << 2 * LEADS
            if needs & ~have or unless & ~self._untested:
                continue
            self._untested &= ~test
            score = self._score(bias, end - terms, terms)
            named = targets if score > SCORE_LIMIT else 0
            if label != SWAPPED:
                window.raise_scores(targets & ~further[_ABSENT], score, label)
                further[_ELECTRODES] |= (named & 0xFFFFFFFF) >> LEADS
            elif score > further[_SWAP_SCORE]:
                further[_SWAP_SCORE], further[_SWAPPED] = score, named
        return 0

    def grade(self) -> None:
        window, result, further = self._window, self._result, self._result.further
        further[_UNTESTED] = self._untested
        if further[_SWAPPED]:
            result.words[0], result.words[SENSOR_RESULT_LABEL] = FAULT, SWAPPED
        lost, balance = min(window.length - 1, window.shortest_for_noise), 0
        for i, channel in enumerate(window.channels):
            balance += 0 if further[_ABSENT] >> i & 1 else self._too_many
            balance -= LEADS * (window.scores[i] > self._point_score)
            if window.scores[i] > 2 * self._point_score:
                balance -= LEADS
                if channel.longest_runs[0] >= lost:
                    balance = 0
                    break
        if result.verdict != UNKNOWN:
            further[_GRADE] = ACCEPTABLE if balance > 0 else UNACCEPTABLE
