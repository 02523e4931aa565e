"""Written by tools/generate from schema/channels/paper.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_critical(table: Table) -> "Any":
    words = table.words(b"CRIT", 2, -(1 << 31), 2147483647)
    for i in range(0, 2):
        require(0 <= words[i] <= 1 << 16)
    return words
