"""Written by tools/generate from schema/pca.toml."""

from sensorvet.status import Error
from sensorvet.table import Table

# fmt: off
KIND = 5
CLEAN = 0
TRANSIENT = 1
PERSISTENT = 2
NO_GAS_EXCHANGE = 3
JUDGED = 0
FAR_OUT = 1
LEARNING = 2
NO_RELATION = 3
MAX_VARIABLES = 64
MIN_VARIABLES = 2
PERSISTENCE = 3
NO_INDEX = -1
MISSING_SCORE = 1 << 20  # HIGHEST_SCORE // SCORE_LIMIT in Q8
MASK_BITS = 32
FINE_LOG_BITS = 24
RESULT_WORDS = 11
RESULT_FIELDS = "verdict reason label worst group t2 t2_repaired score relation"
RESULT_REASON = 1
RESULT_LABEL = 2
RESULT_GROUP = 4
RESULT_T2 = 5
RESULT_T2_REPAIRED = 6
RESULT_SCORE = 7
RESULT_RELATION = 8
RESULT_REPAIRED = 9
VARIABLE_WORDS = 3
VARIABLE_SCORE = 0
VARIABLE_VALUE = 1
VARIABLE_ROWS = 2
TAGS = b"VARS COMP RESD LEAD GRPS HIDN NETS COLS FORM TERM"


def method_of(table: Table) -> str:
    """Its module or folder, within the detector's."""
    if not table.is_paper and table.has(b"COLS"):
        return "relations"
    if table.is_paper and not table.has(b"COLS"):
        return "paper"
    if not table.is_paper:
        return "legacy.leave_out"
    raise Error(Error.UNSUPPORTED)
