"""Written by tools/generate from schema/channels/ecg.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
SWING = 6


def load_settings(table: Table) -> "Any":
    words = table.words(b"ECGP", 6, 0, 1 << 24)
    require(0 <= words[0] <= 1 << 24)
    return words


def load_rule(table: Table, count: int) -> "Any":
    words = table.words(b"RULE", count * 7, -(1 << 28), 1 << 28)
    for at in range(0, count * 7, 7):
        require(0 <= words[at + 3] <= 7)
        require(0 <= words[at + 6] <= 128)
    return words
