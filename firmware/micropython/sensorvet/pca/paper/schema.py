"""Written by tools/generate from schema/pca/paper.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_hidden_layer(table: Table) -> "Any":
    words = table.words(b"HIDN", 1, -(1 << 31), 2147483647)
    require(1 <= words[0] <= 16)
    return words
