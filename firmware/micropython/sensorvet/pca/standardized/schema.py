"""Written by tools/generate from schema/pca/standardized.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_statistics(table: Table, count: int) -> "Any":
    words = table.words(b"VARS", count * 5, -(1 << 30), 1 << 30)
    for at in range(0, count * 5, 5):
        for i in range(2, 5):
            require(1 <= words[at + i] <= 1 << 30)
    return words
