"""Written by tools/generate from schema/channels/calibrated.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_level(table: Table, count: int) -> "Any":
    words = table.words(b"LEVL", count * 2, -(1 << 31), 2147483647)
    for at in range(0, count * 2, 2):
        for i in range(0, 2):
            require(-(1 << 22) <= words[at + i] <= 1 << 22)
    return words
