"""Written by tools/generate from schema/eit/legacy/fixed_noise.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
OCTAVE = 1 << 16
LARGEST_LOG = 1 << 22  # 64 * OCTAVE
INFINITE_LOG = 1 << 29
ROUNDS = 10
LONGEST_SHIFT = 30
LEAST_LEFT_PARTS = 8
REMAINDER_OCTAVES = 2
OWN_REPAIR_PARTS = 5
REPAIR_SHIFT = 3
FAR_SHIFT = 2
FOLLOW_SHIFT = 2
HYSTERESIS_SHIFT = 3
FOREIGN_OCTAVES = 6
SETTLED_BITS = 1
SETTLED_SUM_SHIFT = 2
FRAME_LIMIT = 0
WINDOW_LIMIT = 1
DISPLACED_LIMIT = 2
DISPLACEMENT = 3
QUIET = 4
STILL = 5
MISMATCH = 6
CROSSING = 7
HYSTERESIS = 8
USUAL_TAG = b"USUL"


def load_limits(table: Table) -> "Any":
    words = table.words(b"LIMS", 9, -(1 << 22), 1 << 22)
    for i in range(0, 2):
        require(1 <= words[i] <= 1 << 22)
    return words
