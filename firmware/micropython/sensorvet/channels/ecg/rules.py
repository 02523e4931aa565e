"""As c_core/src/channels/ecg/rules.c."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp
from sensorvet.channels.ecg.features import Features
from sensorvet.channels.ecg.schema import load_rule
from sensorvet.channels.window import Window, row_of
from sensorvet.scores import SCORE_LIMIT, score_from_log2
from sensorvet.status import MISSING, SATURATED, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/channels/ecg.toml: _*
_SWAPPED = const(7)
_RESULT_ELECTRODES = const(39)
_RESULT_SWAPPED = const(41)
_RESULT_SWAP_SCORE = const(42)
_RESULT_ABSENT = const(43)
_RESULT_UNTESTED = const(44)
_LEAD_COUNT = const(12)
_FEATURES = const(244)  # FIRST_PARTIAL + PAIR_COUNT
_TERM_BITS = const(21)
_BIAS_BITS = const(13)
_MARGIN_LIMIT = const(1 << 20)  # 128 in Q13
_RECORDED_SHIFT = const(12)  # LEAD_COUNT
_AFTER_FAULT = const(1 << 24)  # 2^(2 * LEAD_COUNT)
_LIMBS_SHIFT = const(12)  # LEAD_COUNT
_SETTINGS_RULE_COUNT = const(0)
_SETTINGS_TERM_PAIRS = const(1)
_RULE_WORDS = const(7)
_RULE_NEEDS = const(0)
_RULE_UNLESS = const(1)
_RULE_TEST = const(2)
_RULE_LABEL = const(3)
_RULE_TARGETS = const(4)
_RULE_BIAS = const(5)
_RULE_TERMS = const(6)
_TERM_FEATURES_TAG = const(b"FEAT")
_TERM_WEIGHTS_TAG = const(b"WGHT")
# End of generated text.


class Rules:
    def __init__(self, window: Window, table: Table, settings: "Any") -> None:
        self._window, self._count = window, settings[_SETTINGS_RULE_COUNT]
        pairs = settings[_SETTINGS_TERM_PAIRS]
        self._rules = load_rule(table, self._count)
        self._places = table.halfwords(_TERM_FEATURES_TAG, 2 * pairs, _FEATURES - 1)
        # As words, which are read where they lie.
        self._weight_pairs = table.words(_TERM_WEIGHTS_TAG, pairs, MISSING, SATURATED)
        require(sum(self._rule(n)[_RULE_TERMS] for n in range(self._count)) <= 2 * pairs)

    def _rule(self, number: int) -> "list[int]":
        return row_of(self._rules, number, _RULE_WORDS)

    def _weight(self, term: int) -> int:
        pair: int = self._weight_pairs[term // 2]
        if term % 2:
            return pair >> 16
        low = pair & 0xFFFF
        return low - 0x10000 if low & 0x8000 else low

    def _may_run(self, rule: "list[int]", features: Features, untested: int) -> bool:
        bad = sum(1 << i for i in range(_LEAD_COUNT) if self._window.scores[i] > SCORE_LIMIT)
        usable = features.recorded | features.derived
        if rule[_RULE_LABEL] == _SWAPPED:
            usable &= ~bad
        met = usable | features.recorded << _RECORDED_SHIFT
        if bad:
            met |= _AFTER_FAULT
        return not rule[_RULE_NEEDS] & ~met and not rule[_RULE_UNLESS] & ~untested

    def _score(self, rule: "list[int]", features: Features, first: int) -> int:
        """2^(bias + sum of weight * feature)"""
        total, shift = rule[_RULE_BIAS], _TERM_BITS - _BIAS_BITS
        for term in range(first, first + rule[_RULE_TERMS]):
            total += features.values[self._places[term]] * self._weight(term) >> shift
        return score_from_log2(clamp(total, _MARGIN_LIMIT) << (16 - _BIAS_BITS))

    def _add_finding(self, rule: "list[int]", score: int, words: "Any") -> None:
        label, targets = rule[_RULE_LABEL], rule[_RULE_TARGETS]
        named = targets if score > SCORE_LIMIT else 0
        if label != _SWAPPED:
            self._window.raise_scores(targets & ~words[_RESULT_ABSENT], score, label)
            words[_RESULT_ELECTRODES] |= (named & 0xFFFFFFFF) >> _LIMBS_SHIFT
        elif score > words[_RESULT_SWAP_SCORE]:
            words[_RESULT_SWAP_SCORE], words[_RESULT_SWAPPED] = score, named

    def run(self, features: Features, words: "Any") -> None:
        """Adds what each rule finds to the window's scores, and to the result's `words`."""
        first_term = 0
        for number in range(self._count):
            rule = self._rule(number)
            if self._may_run(rule, features, words[_RESULT_UNTESTED]):
                words[_RESULT_UNTESTED] &= ~rule[_RULE_TEST]
                self._add_finding(rule, self._score(rule, features, first_term), words)
            first_term += rule[_RULE_TERMS]
