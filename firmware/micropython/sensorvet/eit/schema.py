"""Written by tools/generate from schema/eit.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
KIND = 2
CLEAN = 0
INCONSISTENT = 1
DISPLACED = 2
STUCK = 3
OPEN = 4
SWAPPED = 5
JUDGED = 0
REFERENCE = 1
GAP = 2
CLIPPED = 3
REPEATED = 4
NO_SIGNAL = 5
MAX_WINDOW = 1 << 10
IDLE_REPEATS = 4
VOLTAGE_BITS = 6
WEIGHT_BITS = 12
CHANGE_BITS = 22
BASELINE_PERIOD = 8
BASELINE_SHIFT = 7
SLEW_SHIFT = 10
SETTLED_AGE = 32
SIZE_BITS = 18
GAIN_SHIFT = 7  # SIZE_BITS - 1 + WEIGHT_BITS - CHANGE_BITS
ELECTRODES = 0
WIDTH = 2
SHARE = 3
WEIGHTS_TAG = b"WGHT"
MEMBERS_TAG = b"MEMB"
REFERENCE_TAG = b"REFR"
RECIPROCALS_TAG = b"TWIN"
BASIS_TAG = b"BASE"
FACTORS_TAG = b"LIFT"
TAGS = (
    b"RING WGHT MEMB REFR TWIN BASE LIFT ADPT BACK PEER SWAP DIRS NOIS LIMS USUL PAIR PREC SETS "
    b"INVS TURN"
)


def load_shape(table: Table) -> "Any":
    words = table.words(b"RING", 4, 0, 1 << 10)
    require(8 <= words[0] <= 32)
    require(1 <= words[3] <= 128)
    return words


def method_of(table: Table) -> str:
    """Its module or folder, within the detector's."""
    if table.is_paper:
        return "paper"
    if table.has(b"ADPT"):
        return "adaptive"
    return "legacy.fixed_noise"
