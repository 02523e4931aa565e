"""Written by tools/generate from schema/eit/legacy/fixed_noise.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_limits(table: Table) -> "Any":
    words = table.words(b"LIMS", 9, -(1 << 22), 1 << 22)
    for i in range(0, 2):
        require(1 <= words[i] <= 1 << 22)
    return words
