"""Written by tools/generate from schema/eit/paper.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_limits(table: Table) -> "Any":
    words = table.words(b"LIMS", 2, -(1 << 31), 2147483647)
    for i in range(0, 2):
        require(0 <= words[i] <= 1 << 16)
    return words


def load_pair(table: Table, count: int) -> "Any":
    words = table.words(b"PAIR", count * 5, 0, 1 << 10)
    for at in range(0, count * 5, 5):
        for i in range(0, 2):
            require(0 <= words[at + i] <= 31)
    return words
