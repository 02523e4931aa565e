"""Written by tools/generate from schema/pca/legacy/leave_out.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_lead(table: Table, count: int) -> "Any":
    words = table.words(b"LEAD", count * 2, -(1 << 31), 2147483647)
    for at in range(0, count * 2, 2):
        require(0 <= words[at + 0] <= 63)
        require(0 <= words[at + 1] <= 1 << 23)
    return words
