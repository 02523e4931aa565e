"""Written by tools/generate from schema/eit.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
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
