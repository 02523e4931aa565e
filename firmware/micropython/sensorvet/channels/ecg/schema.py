"""Written by tools/generate from schema/channels/ecg.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
QRS_POWER = 0
QRS_PRECISION = 1
WIDE_POWER = 2
WIDE_PRECISION = 3
QRS_MAGNITUDE = 4
WIDE_MAGNITUDE = 5
SWING = 6
LEAD_COUNT = 12
LIMB_LEAD_COUNT = 6
LIMB_COUNT = 3
EVERY_LEAD_MASK = 4095  # 2^LEAD_COUNT - 1
DERIVATION_COUNT = 18
DERIVATION_HALFWORDS = 3
FIRST_LIMB = 12  # LEAD_COUNT
CHEST_MEAN = 15  # FIRST_LIMB + LIMB_COUNT
COLUMNS = 16  # CHEST_MEAN + 1
FIRST_CORRELATION = 112  # (SWING + 1) * COLUMNS
FIRST_PARTIAL = 178  # FIRST_CORRELATION + PAIR_COUNT
FEATURES = 244  # FIRST_PARTIAL + PAIR_COUNT
LEVEL_BITS = 9
CORRELATION_BITS = 12
TERM_BITS = 21
BIAS_BITS = 13
MATRIX_BITS = 18
POWER_BITS = 3
POWER_LIMIT = 1 << 30
DERIVED_BITS = 12
RIDGE_SHIFT = 8
NOISE_FLOOR = 200  # 25 in Q3
MARGIN_LIMIT = 1 << 20  # 128 in Q13
PAUSE_MARGIN = 4
BRIEF_PAUSE_SHIFT = 2
RECORDED_SHIFT = 12  # LEAD_COUNT
AFTER_FAULT = 1 << 24  # 2^(2 * LEAD_COUNT)
LIMBS_SHIFT = 12  # LEAD_COUNT
SETTINGS_RULE_COUNT = 0
SETTINGS_TERM_PAIRS = 1
SETTINGS_TESTS = 2
SETTINGS_LONGEST_PAUSE = 3
SETTINGS_POINT_SCORE = 4
SETTINGS_TOO_MANY = 5
GAINS_TAG = b"DIRS"
GAINS_WORDS = 72
GAINS_LIMBS = 0
GAINS_DERIVED = 36
DERIVATIONS_TAG = b"DERV"
RULE_WORDS = 7
RULE_NEEDS = 0
RULE_UNLESS = 1
RULE_TEST = 2
RULE_LABEL = 3
RULE_TARGETS = 4
RULE_BIAS = 5
RULE_TERMS = 6
TERM_FEATURES_TAG = b"FEAT"
TERM_WEIGHTS_TAG = b"WGHT"


def load_settings(table: Table) -> "Any":
    words = table.words(b"ECGP", 6, 0, 1 << 24)
    require(0 <= words[0] <= 1 << 24)
    return words


def load_rule(table: Table, count: int) -> "Any":
    words = table.words(b"RULE", count * 7, -(1 << 28), 1 << 28)
    for at in range(0, count * 7, 7):
        require(0 <= words[at + 3] <= 7)
        require(0 <= words[at + 6] <= 128)
    return words
