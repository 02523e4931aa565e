"""Written by tools/generate from schema/eit.toml."""

from dataclasses import dataclass
from enum import IntEnum

from sensorvet.table import Table
from sensorvet.table.records import Section

METHOD_FOLDERS = ["paper", "adaptive", "legacy/fixed_noise"]
KIND = 2
# The most frames that one verdict may pool.
MAX_WINDOW = 2**10
# The most measurements that a frame may have.
MAX_WIDTH = 2**10
# A stream that repeats a frame this often has stopped.
IDLE_REPEATS = 4
# A voltage is a reading's counts with so many fraction bits.
VOLTAGE_BITS = 6
# The fraction bits of a measurement's weight, which is from 0 to 1.
WEIGHT_BITS = 12
# Those of a change: weight * (voltage - earlier voltage) / baseline.
CHANGE_BITS = 22
# The baseline is updated once in this many frames.
BASELINE_PERIOD = 8
# It then moves 2^-this of the way to the frame.
BASELINE_SHIFT = 7
# But it moves by at most 2^-this of itself, so that a detached electrode does not drag it along.
SLEW_SHIFT = 10
# It moves in that way from this age, in frames.
SETTLED_AGE = 32
# A baseline is scaled to this many bits, so that its product with a gain fits in a word.
SIZE_BITS = 18
# From such a product to a change.
GAIN_SHIFT = 7
WEIGHTS_TAG = "WGHT"
MEMBERS_TAG = "MEMB"
REFERENCE_TAG = "REFR"
RECIPROCALS_TAG = "TWIN"
BASIS_TAG = "BASE"
FACTORS_TAG = "LIFT"


class Label(IntEnum):
    """A result's `label`: what is wrong with its `worst` electrode. A higher one is graver."""

    CLEAN = 0
    INCONSISTENT = 1
    DISPLACED = 2
    STUCK = 3
    OPEN = 4
    SWAPPED = 5


class Reason(IntEnum):
    """A result's `reason`, when its verdict is SV_VERDICT_UNKNOWN."""

    JUDGED = 0
    REFERENCE = 1
    GAP = 2
    CLIPPED = 3
    REPEATED = 4
    NO_SIGNAL = 5


@dataclass(frozen=True, kw_only=True)
class Shape(Section):
    """It gives the ring and its frames."""

    TAG = "RING"
    RANGE = (0, 2**10)
    electrodes: int
    skip: int
    width: int
    share: int


def method_of(table: Table) -> str:
    """Its folder, within the detector's."""
    if table.method == "paper":
        return "paper"
    if "ADPT" in table.sections:
        return "adaptive"
    return "legacy/fixed_noise"
