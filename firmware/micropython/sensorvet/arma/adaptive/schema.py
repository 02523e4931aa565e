"""Written by tools/generate from schema/arma/adaptive.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
SCALE_BITS = 10
LEVEL_BITS = 8
LIMIT_SCALE_BITS = 8
LARGEST_SETTING = 1 << 15
LARGEST_SCALED_LIMIT = 1 << 17
AVERAGE_SHIFT = 3
FAULTY_SHIFT = 7
LARGEST_GROWTH = 2
USUAL_PEAK = 0
MIN_SCALE = 1
MAX_SCALE = 2
GAIN_BATCHES = 3
GAIN_STEP = 4
AMPLITUDE = 5
GAIN_FALL = 6
GAIN_RISE = 7
BASELINE = 8
BASELINE_SHIFT = 9
THRESHOLD_SHARES = 10
HELD_LIMIT = 12


def load_settings(table: Table) -> "Any":
    words = table.words(b"ADPT", 13, 0, 1 << 15)
    require(1 <= words[4] <= 1 << 15)
    require(0 <= words[9] <= 15)
    return words
