"""Written by tools/generate from schema/pca.toml."""

from sensorvet.status import Error
from sensorvet.table import Table

# fmt: off
CLEAN = 0
TRANSIENT = 1
PERSISTENT = 2
NO_GAS_EXCHANGE = 3
FAR_OUT = 1
LEARNING = 2
NO_RELATION = 3
PERSISTENCE = 3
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
