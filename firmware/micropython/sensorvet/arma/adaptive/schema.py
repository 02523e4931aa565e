"""Written by tools/generate from schema/arma/adaptive.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off


def load_settings(table: Table) -> "Any":
    words = table.words(b"ADPT", 13, 0, 1 << 15)
    require(1 <= words[4] <= 1 << 15)
    require(0 <= words[9] <= 15)
    return words
