"""Written by tools/generate from schema/bis.toml."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated

from sensorvet.errors import TableError
from sensorvet.table import Table
from sensorvet.table.records import Encoding, Record, Section

METHOD_FOLDERS = ["fit", "paper", "legacy/tail"]
KIND = 1
MIN_POINTS = 16
MAX_POINTS = 2**10
MAX_EXPONENT = 12
FEATURES = 31
SCORES = 16
# Readings are scaled by a power of two to so many bits, whatever their level.
LEVEL_BITS = 24
# The fraction bits of base-2 logarithms, and so of octaves, and of alpha.
LOG_BITS = 24
# Those of a share of |Z|.
SHARE_BITS = 15
# Those of a feature, of its weight, and of the score that they add up to.
FEATURE_BITS = 20
WEIGHT_BITS = 16
SCORE_BITS = 14
# Features are held within +-this.
FEATURE_LIMIT = 8.0
# No score's word may reach this, so that a margin fits in 32 bits.
SCORE_LIMIT = 2**30
# Frequencies are compared as base-2 logarithms.
OCTAVE = 1
LOG2_OF_TEN = 3.321928094887362
# Work that need not see every point takes a stride that leaves at most so many.
SAMPLED_POINTS = 64
# A point within 1/1024 octave of the table's top frequency reaches it.
AT_TOP = 0.0009765625
# A sweep that stops within so many octaves of that frequency shows the whole tail.
LARGEST_SHORTFALL = 0.125
# The tail's parabolas take what lies within so many octaves of the top.
TAIL_REACH = 1.25
# If that is too little for a parabola, they reach at most so many octaves.
FARTHEST_POINT = 4
# Open leads read as their own stray capacitance: -X passes this times the largest R.
OPEN_RATIO = 8
# A load with a flat R is inductive if this times X passes the sweep's level.
COIL_RATIO = 8
# A reading is clearly capacitive if this times -X passes the level.
CAPACITIVE_RATIO = 64
# The fewest points that show clipping. A long sweep needs more.
SHORTEST_RAIL = 3
# The fraction bits of a gain: how far R, X or the power moves for a step of |Z|.
RAIL_GAIN_BITS = 8
# The power is |Z|^2 / 2^24, so its gain is 2 level / 2^24, which in Q8 is level / 2^this.
POWER_GAIN_SHIFT = 15
# A method that fits a delay needs 2^-this of the points more.
FIT_RAIL_SHIFT = 4
# The others need one more from so many points on.
LONG_SWEEP_POINTS = 32
# They then also need 2^-this of the points more.
LONG_RAIL_SHIFT = 8
# Readings at a rail lie within 2^-this of the level from it.
RAIL_FLATNESS_BITS = 13
# Coarser steps between readings count as this, so that a rail's products fit in a word.
COARSEST_STEP = 2**21
# The curve must leave a rail within its points over this, which is about an octave.
RAIL_REACH_DIVISOR = 12
# It must leave by this times the run's own spread. A smooth turning point or plateau moves about
# half as far.
RAIL_EXIT_RATIO = 24
# The circle fit may put R0 and -Rinf at this times the level.
CIRCLE_LEVEL_RATIO = 16
CIRCLE_LOWEST_ALPHA = 0.125
CIRCLE_HIGHEST_ALPHA = 1.5
# Its fc may lie so many octaves outside the sweep.
CIRCLE_FC_REACH = 6
# Points whose squared correlation is within 2^-this of 1 lie on a line, and fix no plane.
COLLINEAR_BITS = 16
STAGES_TAG = "STGS"
COLE = [
    ("r0", "<i4"),
    ("rinf", "<i4"),
    ("fc", "<i4"),
    ("log2_fc_hz", "<i4"),
    ("alpha", "<i4"),
]
RESULT = [
    ("verdict", "<i4"),
    ("reason", "<i4"),
    ("label", "<i4"),
    ("margin", "<i4"),
    ("r0", "<i4"),
    ("rinf", "<i4"),
    ("fc", "<i4"),
    ("log2_fc_hz", "<i4"),
    ("alpha", "<i4"),
    ("features", "<i4", 31),
    ("scores", "<i4", 16),
    ("quality", "<i4"),
    ("delay_ps", "<i4"),
    ("delay_held", "<i4"),
    ("residual", "<i4"),
    ("noise", "<i4"),
    ("polarised_points", "<i4"),
    ("judged_from", "<i4"),
    ("judged_to", "<i4"),
    ("fault_frequency", "<i4"),
    ("frequency_exponent", "<i4"),
    ("impedance_exponent", "<i4"),
]


class Quality(IntEnum):
    """What to do with a sweep."""

    UNGRADED = 0
    GOOD = 1
    CORRECTABLE = 2
    BAD = 3


class Reason(IntEnum):
    """From MISSING to NOT_TISSUE, why the verdict is unknown. From STEP on, why a sweep with the
    verdict SV_VERDICT_FAULT is bad; `fault_frequency` then says where."""

    JUDGED = 0
    MISSING = 1
    CLIPPED = 2
    OPEN = 3
    SHORT = 4
    RESISTOR = 5
    NOISY = 6
    INDUCTIVE = 7
    NO_ARC = 8
    STOPS_LOW = 9
    STARTS_HIGH = 10
    SPARSE = 11
    NOT_TISSUE = 12
    STEP = 13
    OUTLIER = 14
    NOISE = 15
    SECOND_ARC = 16


class Tail(IntEnum):
    """The features of a default table: the shape of the sweep's high-frequency end. Heights and
    slopes are in units of the arc's height, and slopes are per octave."""

    HEIGHT = 0
    X_SLOPE = 1
    R_SLOPE = 2
    DISTANCE = 3
    MISFIT = 4
    SLOPE_ERROR = 5


@dataclass(frozen=True, kw_only=True)
class BlockHeader(Record):
    """The start of a block. All frequencies follow, then all R and then all X."""

    frequency_exponent: int
    impedance_exponent: int


@dataclass(frozen=True, kw_only=True)
class StageHeader(Record):
    """The start of a stage. The numbers of its terms' features follow, and then a row for each
    output."""

    terms: int
    outputs: int


@dataclass(frozen=True, kw_only=True)
class RowHeader(Record):
    """The start of a row. A weight for each term follows, in the format of the bias."""

    target: int
    bias: Annotated[float, Encoding(bits=16)]


@dataclass(frozen=True, kw_only=True)
class Limits(Section):
    """They set when a sweep is unknown."""

    TAG = "LIMS"
    log2_short_ohm: Annotated[float, Encoding(bits=24)]
    log2_open_ohm: Annotated[float, Encoding(bits=24)]
    dispersion: Annotated[float, Encoding(bits=20)]
    roughness: Annotated[float, Encoding(bits=20)]
    log2_top_hz: Annotated[float, Encoding(bits=24)]
    misfit: Annotated[float, Encoding(bits=20)]


def method_of(table: Table) -> str:
    """Its folder, within the detector's."""
    if table.method == "default" and "COLE" in table.sections:
        return "fit"
    if table.method == "paper" and "COLE" not in table.sections:
        return "paper"
    if table.method == "default":
        return "legacy/tail"
    raise TableError("the table is of no method that this sensorvet has")
