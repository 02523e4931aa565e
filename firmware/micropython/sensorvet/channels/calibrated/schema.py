"""Written by tools/generate from schema/channels/calibrated.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
MOST_REMOVED = 8
GAIN_SHIFT = 3
SPENT_SHIFT = 8
PROJECTION_BITS = 20
LOG_LIMIT = 1 << 22  # 64 in Q16
ROWS_TAG = b"ROWS"
DIRECTIONS_TAG = b"DIRS"
LEVEL_WORDS = 2
LEVEL_SCALE = 0
LEVEL_LIMIT = 1
POWERS_TAG = b"POWR"


def load_level(table: Table, count: int) -> "Any":
    words = table.words(b"LEVL", count * 2, -(1 << 31), 2147483647)
    for at in range(0, count * 2, 2):
        for i in range(0, 2):
            require(-(1 << 22) <= words[at + i] <= 1 << 22)
    return words
