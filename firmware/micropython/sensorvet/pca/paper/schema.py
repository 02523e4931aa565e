"""Written by tools/generate from schema/pca/paper.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
INPUTS = 10
LARGEST_WEIGHT = 1 << 23
LARGEST_POWER = 234881024  # STANDARD_BITS in Q24
SIGMOID_BITS = 16
OUTPUT_RANGE_WORDS = 2
LOWEST = 0
SPAN = 1
NEURONS = 0
NETWORKS_TAG = b"NETS"


def load_hidden_layer(table: Table) -> "Any":
    words = table.words(b"HIDN", 1, -(1 << 31), 2147483647)
    require(1 <= words[0] <= 16)
    return words
