"""Written by tools/generate from schema/pca.toml."""

from enum import IntEnum

from sensorvet.errors import TableError
from sensorvet.table import Table

METHOD_FOLDERS = ["relations", "paper", "legacy/leave_out"]
KIND = 5
MAX_VARIABLES = 64
# Of a trained table.
MIN_VARIABLES = 2
# A variable that is bad in this many rows running is isolated.
PERSISTENCE = 3
# In place of the number of a variable, a group, a relation or a label.
NO_INDEX = -1
# The highest score marks a value that is missing or unusable. No other reaches it.
MISSING_SCORE = 2**12
# A set of variables has so many in each of its words.
MASK_BITS = 32
# The fraction bits of what sv_word_log2() gives, and sv_exp2() takes.
FINE_LOG_BITS = 24
RESULT = [
    ("verdict", "<i4"),
    ("reason", "<i4"),
    ("label", "<i4"),
    ("worst", "<i4"),
    ("group", "<i4"),
    ("t2", "<i4"),
    ("t2_repaired", "<i4"),
    ("score", "<i4"),
    ("relation", "<i4"),
    ("repaired", "<i4", 2),
]
VARIABLE = [
    ("score", "<i4"),
    ("value", "<i4"),
    ("rows", "<i4"),
]


class Label(IntEnum):
    CLEAN = 0
    TRANSIENT = 1
    PERSISTENT = 2
    NO_GAS_EXCHANGE = 3


class Reason(IntEnum):
    JUDGED = 0
    FAR_OUT = 1
    LEARNING = 2
    NO_RELATION = 3


def method_of(table: Table) -> str:
    """Its folder, within the detector's."""
    if table.method == "default" and "COLS" in table.sections:
        return "relations"
    if table.method == "paper" and "COLS" not in table.sections:
        return "paper"
    if table.method == "default":
        return "legacy/leave_out"
    raise TableError("the table is of no method that this sensorvet has")
