"""Written by tools/generate from schema/pca/relations.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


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
