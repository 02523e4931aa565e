"""Written by tools/generate from schema/pca/relations.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
O2 = 1
CO2 = 2
LEADS = 4
REQUIRED = 8
OPTIONAL = 16
ZERO_IS_BLANK = 32
GAS_FLOW = 64
TRUNCATED = 128
CONVERTS = 256
NO_REPAIR = 4
TIE_BREAK = 8
LEARNS_SCATTER = 16
PRODUCT = 32
RELATION = 64
O2_SENSOR = 0
CO2_SENSOR = 1
LOGARITHMIC = 1
FORMS = 2
MAX_FORMULAS = 128
MAX_TERMS = 15
LAST_FIRST_TERM = 2047  # 2^11 - 1
WEIGHT_BITS = 14
LOG_BITS = 16
DISTANCE_BITS = 14
VALUE_BITS = 24
LARGEST = 1 << 24  # 2^VALUE_BITS
NO_VALUE = -1
FAR = 1 << 14  # 1 in Q14
LOG2_E = 94548  # 1.4426950408889634 in Q16
SMALL_ERROR_BITS = 15
LN_2_BITS = 6
LN_2 = 45  # 0.6931471805599453 in Q6
LARGEST_RESIDUAL = 8388607  # 2^(31 - SCORE_BITS) - 1
HIGHEST_RELATION_SCORE = 1048574  # MISSING_SCORE - 2
CLEARLY_BROKEN = 512  # 2 in Q8
BROKEN_MISFIT_BITS = 20
BROKEN_MISFIT = 1 << 20  # 2^(BROKEN_MISFIT_BITS - SCORE_BITS) in Q8
MAX_FAULTS = 4
FIRM_VOTES = 3
SETTLED_VOTES = 16
OFF_GRID_VOTES = 2
MAX_SCATTER = 32
SCATTER_MARGIN_BITS = 4
CONSTANT_SHIFT = 3
FINER_ROW_SHIFT = 1
TREND_SHIFT = 2
COLUMN_TAG = b"COLS"
COLUMN_WORDS = 6
COLUMN_FLAGS = 0
COLUMN_STEP = 1
COLUMN_LOW = 2
COLUMN_HIGH = 3
COLUMN_REACH = 4
COLUMN_HANDICAP = 5
FORMULA_TAG = b"FORM"
FORMULA_WORDS = 9
FORMULA_FLAGS = 0
FORMULA_FIRST_TERM = 1
FORMULA_TERM_COUNT = 2
FORMULA_OFFSET = 3
FORMULA_TOLERANCE = 4
FORMULA_FREEDOM = 5
FORMULA_WIDENING = 6
FORMULA_VARIABLES = 7
TERMS_TAG = b"TERM"


def load_column(table: Table, count: int) -> "Any":
    words = table.words(b"COLS", count * 6, -(1 << 31), 2147483647)
    for at in range(0, count * 6, 6):
        require(0 <= words[at + 0] <= 511)
        require(0 <= words[at + 1] <= 16777215)
        for i in range(2, 4):
            require(-(1 << 23) <= words[at + i] <= 8388607)
        require(0 <= words[at + 4] <= 16777215)
        require(0 <= words[at + 5] <= 1023)
    return words


def load_formula(table: Table, count: int) -> "Any":
    words = table.words(b"FORM", count * 9, -(1 << 31), 2147483647)
    for at in range(0, count * 9, 9):
        require(0 <= words[at + 0] <= 511)
        require(0 <= words[at + 1] <= 2047)
        require(1 <= words[at + 2] <= 15)
        require(-(1 << 24) <= words[at + 3] <= 16777215)
        for i in range(4, 7):
            require(0 <= words[at + i] <= 16777215)
    return words
