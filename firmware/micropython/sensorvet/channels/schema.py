"""Written by tools/generate from schema/channels.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
KIND = 3
CLEAN = 0
INCONSISTENT = 1
NOISY = 2
SWING = 3
CLIPPED = 4
FLAT = 5
MISSING = 6
SWAPPED = 7
JUDGED = 0
TOO_SHORT = 1
ACCEPTABLE = 1
UNACCEPTABLE = 2
MIN_WINDOW = 16
MAX_WINDOW = 1 << 16
ABSENT = -2147483646  # -2^31 + 2
FAST_BAND = 0
SLOW_BAND = 1
BAND_COUNT = 2
BASELINE_BITS = 6
PEAK = 13377
MEAN_BITS = 8
WEIGHT_BITS = 14
WEIGHT_LIMIT = 1 << 14  # 2^WEIGHT_BITS
SHARE_BITS = 14
UNPACED_PEAK = 32767
EVENNESS_BITS = 16
SHAPE_WIDTH = 0
SHAPE_ELECTRODES = 1
SHAPE_WINDOW = 2
SHAPE_SHORTEST_FOR_NOISE = 3
SHAPE_BANDS = 4
ELECTRODES_TAG = b"LEAD"
LIMITS_WORDS = 5
LIMITS_SHIFT = 0
LIMITS_FLAT = 1
LIMITS_RAIL = 2
LIMITS_SWING = 3
LIMITS_NOISE = 4
PACE_TAG = b"PACE"
PACE_BLOCK = 0
PACE_DELAY = 1
PACE_CORNER = 2
RESULT_WORDS = 45
RESULT_VERDICT = 0
RESULT_ELECTRODES = 39
RESULT_GRADE = 40
RESULT_SWAPPED = 41
RESULT_SWAP_SCORE = 42
RESULT_ABSENT = 43
RESULT_UNTESTED = 44
TAGS = b"SHAP LEAD CHAN PACE ROWS DIRS LEVL POWR ECGP DERV RULE FEAT WGHT CRIT"


def load_shape(table: Table) -> "Any":
    words = table.words(b"SHAP", 6, 0, 1 << 16)
    require(3 <= words[0] <= 32)
    require(0 <= words[1] <= 4)
    require(16 <= words[2] <= 1 << 16)
    for i in range(4, 6):
        require(0 <= words[i] <= 16)
    return words


def load_limits(table: Table, count: int) -> "Any":
    words = table.words(b"CHAN", count * 5, 0, 2147483647)
    for at in range(0, count * 5, 5):
        require(0 <= words[at + 0] <= 16)
    return words


def load_pace(table: Table) -> "Any":
    words = table.words(b"PACE", 3, 0, 32767)
    require(2 <= words[0] <= 12)
    return words


def method_of(table: Table) -> str:
    """Its module or folder, within the detector's."""
    if table.is_paper:
        return "paper"
    if table.has(b"ROWS"):
        return "calibrated"
    if table.has(b"ECGP"):
        return "ecg"
    return "legacy.screen"
