"""As c_core/src/channels/ecg/rules.c."""

from sensorvet.arithmetic.fixed import clamp
from sensorvet.channels.ecg import schema
from sensorvet.channels.ecg.features import Features
from sensorvet.channels.schema import (
    RESULT_ABSENT,
    RESULT_ELECTRODES,
    RESULT_SWAP_SCORE,
    RESULT_SWAPPED,
    RESULT_UNTESTED,
    SWAPPED,
)
from sensorvet.channels.window import Window, row_of
from sensorvet.scores import SCORE_LIMIT, score_from_log2
from sensorvet.status import MISSING, SATURATED, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Rules:
    def __init__(self, window: Window, table: Table, settings: "Any") -> None:
        self._window, self._count = window, settings[schema.SETTINGS_RULE_COUNT]
        pairs = settings[schema.SETTINGS_TERM_PAIRS]
        self._rules = schema.load_rule(table, self._count)
        self._places = table.halfwords(schema.TERM_FEATURES_TAG, 2 * pairs, schema.FEATURES - 1)
        # As words, which are read where they lie.
        self._weight_pairs = table.words(schema.TERM_WEIGHTS_TAG, pairs, MISSING, SATURATED)
        require(sum(self._rule(n)[schema.RULE_TERMS] for n in range(self._count)) <= 2 * pairs)

    def _rule(self, number: int) -> "list[int]":
        return row_of(self._rules, number, schema.RULE_WORDS)

    def _weight(self, term: int) -> int:
        pair: int = self._weight_pairs[term // 2]
        if term % 2:
            return pair >> 16
        low = pair & 0xFFFF
        return low - 0x10000 if low & 0x8000 else low

    def _may_run(self, rule: "list[int]", features: Features, untested: int) -> bool:
        bad = sum(1 << i for i in range(schema.LEAD_COUNT) if self._window.scores[i] > SCORE_LIMIT)
        usable = features.recorded | features.derived
        if rule[schema.RULE_LABEL] == SWAPPED:
            usable &= ~bad
        met = usable | features.recorded << schema.RECORDED_SHIFT
        if bad:
            met |= schema.AFTER_FAULT
        return not rule[schema.RULE_NEEDS] & ~met and not rule[schema.RULE_UNLESS] & ~untested

    def _score(self, rule: "list[int]", features: Features, first: int) -> int:
        """2^(bias + sum of weight * feature)"""
        total, shift = rule[schema.RULE_BIAS], schema.TERM_BITS - schema.BIAS_BITS
        for term in range(first, first + rule[schema.RULE_TERMS]):
            total += features.values[self._places[term]] * self._weight(term) >> shift
        return score_from_log2(clamp(total, schema.MARGIN_LIMIT) << (16 - schema.BIAS_BITS))

    def _add_finding(self, rule: "list[int]", score: int, words: "Any") -> None:
        label, targets = rule[schema.RULE_LABEL], rule[schema.RULE_TARGETS]
        named = targets if score > SCORE_LIMIT else 0
        if label != SWAPPED:
            self._window.raise_scores(targets & ~words[RESULT_ABSENT], score, label)
            words[RESULT_ELECTRODES] |= (named & 0xFFFFFFFF) >> schema.LIMBS_SHIFT
        elif score > words[RESULT_SWAP_SCORE]:
            words[RESULT_SWAP_SCORE], words[RESULT_SWAPPED] = score, named

    def run(self, features: Features, words: "Any") -> None:
        """Adds what each rule finds to the window's scores, and to the result's `words`."""
        first_term = 0
        for number in range(self._count):
            rule = self._rule(number)
            if self._may_run(rule, features, words[RESULT_UNTESTED]):
                words[RESULT_UNTESTED] &= ~rule[schema.RULE_TEST]
                self._add_finding(rule, self._score(rule, features, first_term), words)
            first_term += rule[schema.RULE_TERMS]
