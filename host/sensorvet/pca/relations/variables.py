"""What training makes of each column: its scale, its rounding, and how far it may be trusted."""

from dataclasses import replace
from math import floor, log10

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.relations.formulas import Variable
from sensorvet.pca.relations.schema import Trait
from sensorvet.table.fixed_point import FULL_SCALE

# How far beyond the training data a row is still judged. A fitted line holds for some standard
# deviations. An identity holds anywhere, so only a size that makes no sense is too far.
REACH_IN_DEVIATIONS, REACH_IN_MAGNITUDES = 7.5, 12
# A fitted power reaches at most this many times the largest value further.
MOST_GROWTH = 7
# An identity reaches at most this many times as far as a fitted line. An offset that dwarfs the
# variation would otherwise leave no digits for it.
MOST_REACHES = 50
# Readings fit up to this many times the reach beyond the training data.
HEADROOM = 1.2
# A scale is a power of ten that a float can hold.
LARGEST_EXPONENT = 300
# The share of the readings that lie on the grid of their rounding.
ON_GRID = 0.9


def _step(values: Floats, exponent: int) -> float:
    """The coarsest power of ten that nearly all the values are multiples of."""
    counts, most = np.rint(values * 10.0**exponent), len(str(FULL_SCALE))
    digits = next((n for n in range(most) if np.mean(counts % 10 ** (n + 1) == 0) < ON_GRID), most)
    return 10.0 ** (digits - exponent)


def with_reach(variable: Variable, values: Floats, reach: float) -> Variable:
    """With the finest scale at which readings somewhat beyond that still fit."""
    largest = max(-variable.low, variable.high) + HEADROOM * reach
    finest = floor(log10(FULL_SCALE) - log10(largest))
    exponent = int(np.clip(finest, -LARGEST_EXPONENT, LARGEST_EXPONENT))
    given = values[np.isfinite(values) & (values != 0)]
    return replace(variable, exponent=exponent, step=_step(given, exponent), reach=reach)


def near_reach(values: Floats) -> float:
    """The reach of a fitted line or, for positive values, of a fitted power."""
    given = values[np.isfinite(values)]
    growth = np.expm1(REACH_IN_DEVIATIONS * np.log(given).std()) if given.min() > 0 else 0
    as_power = min(growth, MOST_GROWTH) * given.max()
    return float(max(REACH_IN_DEVIATIONS * given.std(), np.ptp(given), as_power))


def variable_of(name: str, unit: str, values: Floats) -> Variable:
    """With the reach of a variable in an identity. NaN stands for no reading."""
    given = values[np.isfinite(values)]
    # A column with several gaps in known-good data is one that the instrument leaves empty at will.
    traits = Trait.TRUNCATED | (Trait.OPTIONAL if len(values) - len(given) > 1 else Trait.REQUIRED)
    low, high = float(given.min()), float(given.max())
    variable = Variable(name, unit, exponent=0, step=1, low=low, high=high, reach=1, traits=traits)
    reach = min(REACH_IN_MAGNITUDES * float(np.abs(given).max()), MOST_REACHES * near_reach(values))
    return with_reach(variable, values, reach or 1)
