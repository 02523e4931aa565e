"""Written by tools/generate from schema/eit/adaptive.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_settings(table: Table) -> "Any":
    words = table.words(b"ADPT", 10, 0, 2047)
    require(0 <= words[2] <= 8)
    for i in range(6, 10):
        require(257 <= words[i] <= 2047)
    return words
