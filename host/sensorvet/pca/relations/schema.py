"""Written by tools/generate from schema/pca/relations.toml."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, IntFlag
from typing import Annotated

from sensorvet.table.records import Encoding, Section

FORMS = 2
MAX_FORMULAS = 128
# Of one formula.
MAX_TERMS = 15
# No formula's terms begin later.
LAST_FIRST_TERM = 2047
# A term's weight is its high halfword.
TERM_WEIGHT_SHIFT = 16
# The fraction bits of a term's weight.
WEIGHT_BITS = 14
# Those of a logarithm.
LOG_BITS = 16
# Those of a distance from the training data.
DISTANCE_BITS = 14
VALUE_BITS = 24
# Estimates and their errors saturate here. With weights under 2, a sum stays under 2^30.
LARGEST = 2**24
# The error of an estimate that has no value, and the score of a formula that judges nothing.
NO_VALUE = -1
# A row beyond this distance is not judged.
FAR = 1
# 1 / ln 2: from a relative error to the error of a logarithm.
LOG2_E = 1.4426950408889634
# An error of so many bits, times that, fits in 32.
SMALL_ERROR_BITS = 15
LN_2_BITS = 6
# From the error of a logarithm back to a relative error.
LN_2 = 0.6931471805599453
# A residual counts as at most this, so that a score takes one 32-bit division.
LARGEST_RESIDUAL = 8388607
# A suspect gets 1 more than its relation, and must stay below a missing value.
HIGHEST_RELATION_SCORE = 1048574
# The error of an estimate can take a sound relation past its limit, but not to this score.
CLEARLY_BROKEN = 2
BROKEN_MISFIT_BITS = 20
# In a misfit, one clearly broken relation outweighs the squared scores of all the others.
BROKEN_MISFIT = 2**12
# So many bad values are looked for in one row.
MAX_FAULTS = 4
# A learned constant is used once it has so many votes.
FIRM_VOTES = 3
# With so many, a constant or a rounding is kept for good, so that a lasting fault cannot become the
# norm.
SETTLED_VOTES = 16
# With so many against it, a rounding step is divided by 10.
OFF_GRID_VOTES = 2
# Scatter is counted in the relation's own tolerance, up to so many.
MAX_SCATTER = 32
# The limit that scatter adds is about 2^this times the median error.
SCATTER_MARGIN_BITS = 4
# A row has a weight of 2^-this in a learned constant.
CONSTANT_SHIFT = 3
# The same for a row that is rounded much more finely than those before it.
FINER_ROW_SHIFT = 1
# The same for a relation that breaks ties.
TREND_SHIFT = 2
TERMS_TAG = "TERM"


class Trait(IntFlag):
    """How a variable's readings are taken. If it is neither REQUIRED nor OPTIONAL, a missing
    reading is a fault once the variable has had one."""

    NONE = 0
    O2 = 1
    CO2 = 2
    LEADS = 4
    REQUIRED = 8
    OPTIONAL = 16
    ZERO_IS_BLANK = 32
    GAS_FLOW = 64
    TRUNCATED = 128
    CONVERTS = 256


class Use(IntFlag):
    """What a formula is, and what it is used for."""

    NONE = 0
    O2 = 1
    CO2 = 2
    NO_REPAIR = 4
    TIE_BREAK = 8
    LEARNS_SCATTER = 16
    PRODUCT = 32
    RELATION = 64
    CONVERTS = 256


class Group(IntEnum):
    """The variables that fail together, as a result numbers them."""

    O2_SENSOR = 0
    CO2_SENSOR = 1


class Form(IntEnum):
    """A node has FORMS estimates, and node n's are numbered FORMS * n plus these."""

    LINEAR = 0
    LOGARITHMIC = 1


@dataclass(frozen=True, kw_only=True)
class Column(Section):
    TAG = "COLS"
    flags: int
    step: int
    low: int
    high: int
    reach: int
    handicap: Annotated[float, Encoding(bits=8)]


@dataclass(frozen=True, kw_only=True)
class Formula(Section):
    """The relations come last. The offset, tolerance, freedom and widening are in the unit of the
    formula's sum."""

    TAG = "FORM"
    flags: int
    first_term: int
    term_count: int
    offset: int
    tolerance: int
    freedom: int
    widening: int
    variables: Annotated[Sequence[int], Encoding(count=2)]
