"""Written by tools/generate from schema/bis/fit.toml."""

from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# fmt: off
LOG2_RINF = 0
LOG2_SPREAD = 1
LOG2_FC_HZ = 2
ALPHA = 3
PHASE = 4
PARAMETERS = 5  # PHASE + 1
DELAY_LABEL = 4  # SECOND_ARC + 1 - STEP
FEWEST_BINS = 8
LARGEST_PHASE = 1 << 24  # 1 in Q24
LOG2_LOWEST_TOP_HZ = 0
LOG2_FREE_DELAY_HZ = 1
LOG2_LOWEST_FC_HZ = 2
USUAL_DELAY_PS = 3
DOUBTFUL_DELAY_PS = 4
CLEAN_PHASE = 5
GOOD_PHASE = 6
MAX_MISFIT = 7
MAX_JUMP = 8
MAX_NOISE = 9
STEP_LABEL = 10
SHORT_LABEL = 11


def load_tolerances(table: Table) -> "Any":
    words = table.words(b"COLE", 12, -(1 << 31), 2147483647)
    for i in range(7, 10):
        require(0 <= words[i] <= 32767)
    require(1 <= words[10] <= 32767)
    return words
