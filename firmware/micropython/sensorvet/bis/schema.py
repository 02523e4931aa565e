"""Written by tools/generate from schema/bis.toml."""

from sensorvet.status import Error, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
GOOD = 1
CORRECTABLE = 2
BAD = 3
MISSING = 1
NO_ARC = 8
NOT_TISSUE = 12
STEP = 13
TAGS = b"LIMS STGS COLE"


def load_limits(table: Table) -> "Any":
    words = table.words(b"LIMS", 6, -(1 << 31), 2147483647)
    require(-(1 << 30) <= words[4] <= 1 << 30)
    return words


def method_of(table: Table) -> str:
    """Its module or folder, within the detector's."""
    if not table.is_paper and table.has(b"COLE"):
        return "fit"
    if table.is_paper and not table.has(b"COLE"):
        return "paper"
    if not table.is_paper:
        return "legacy.tail"
    raise Error(Error.UNSUPPORTED)
