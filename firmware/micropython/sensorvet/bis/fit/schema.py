"""Written by tools/generate from schema/bis/fit.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_tolerances(table: Table) -> "Any":
    words = table.words(b"COLE", 12, -(1 << 31), 2147483647)
    for i in range(7, 10):
        require(0 <= words[i] <= 32767)
    require(1 <= words[10] <= 32767)
    return words
