"""Written by tools/generate from schema/channels/ecg.toml."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Annotated

from sensorvet.table.records import Encoding, Section

LEAD_COUNT = 12
# These come first, and the chest leads follow.
LIMB_LEAD_COUNT = 6
LIMB_COUNT = 3
EVERY_LEAD_MASK = 4095
# Ways to derive a limb lead from two others.
DERIVATION_COUNT = 18
DERIVATION_HALFWORDS = 3
# The columns of a row of levels: the leads, the limb electrodes, and the mean over the chest leads.
FIRST_LIMB = 12
CHEST_MEAN = 15
COLUMNS = 16
PAIR_COUNT = 66
# The levels are followed by the correlations of the QRS band's covariance, then of its inverse.
FIRST_CORRELATION = 112
FIRST_PARTIAL = 178
FEATURES = 244
# The steps that the C takes for one band's features, and for all. A table's delay allows for them.
BAND_STEPS = 41
FEATURE_STEPS = 83
# The fraction bits of a level, a correlation, either times its weight, and a rule's bias.
LEVEL_BITS = 9
CORRELATION_BITS = 12
TERM_BITS = 21
BIAS_BITS = 13
# A covariance is inverted as if its entries had so many fraction bits.
MATRIX_BITS = 18
# In counts squared it has so many, and its inverse has PRECISION_BITS.
POWER_BITS = 3
PRECISION_BITS = 33
# Its entries saturate here.
POWER_LIMIT = 2**30
# The fraction bits of the weights that derive a lead.
DERIVED_BITS = 12
# Limb leads are sums of each other, so the covariance has no inverse until each lead's power gains
# 2^-this of itself, and NOISE_FLOOR.
RIDGE_SHIFT = 8
# In counts squared: noise of 5 uV.
NOISE_FLOOR = 25
# A rule's sum saturates here.
MARGIN_LIMIT = 128
# A run is flat only if it is longer than so many of the usual pause between beats.
PAUSE_MARGIN = 4
# A pause may fill a whole window if that is 2^-this of the longest pause, or less.
BRIEF_PAUSE_SHIFT = 2
# In a rule's needs: where the leads begin that must be usable as recorded.
RECORDED_SHIFT = 12
# In a rule's needs: a lead must be bad already.
AFTER_FAULT = 2**24
# In a rule's targets: where the limb electrodes begin.
LIMBS_SHIFT = 12
DERIVATIONS_TAG = "DERV"
TERM_FEATURES_TAG = "FEAT"
TERM_WEIGHTS_TAG = "WGHT"


class Level(IntEnum):
    """The rows of levels among the features. A level is a base-2 logarithm."""

    QRS_POWER = 0
    QRS_PRECISION = 1
    WIDE_POWER = 2
    WIDE_PRECISION = 3
    QRS_MAGNITUDE = 4
    WIDE_MAGNITUDE = 5
    SWING = 6


@dataclass(frozen=True, kw_only=True)
class Settings(Section):
    """It counts the rules, and says what is flat and how a window is graded."""

    TAG = "ECGP"
    RANGE = (0, 2**24)
    rule_count: int
    term_pairs: int
    tests: int
    longest_pause: int
    point_score: Annotated[float, Encoding(bits=8)]
    too_many: int


@dataclass(frozen=True, kw_only=True)
class Gains(Section):
    """It has the geometry of the leads."""

    TAG = "DIRS"
    RANGE = (-(2**14), 2**14)
    limbs: Annotated[Sequence[float], Encoding(bits=14, count=36)]
    derived: Annotated[Sequence[float], Encoding(bits=12, count=36)]


@dataclass(frozen=True, kw_only=True)
class Rule(Section):
    """A rule is a weighted sum of features, which runs if the leads allow it."""

    TAG = "RULE"
    RANGE = (-(2**28), 2**28)
    needs: int
    unless: int
    test: int
    label: int
    targets: int
    bias: Annotated[float, Encoding(bits=13)]
    terms: int
