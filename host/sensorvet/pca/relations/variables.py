"""What training makes of each column: its scale, its rounding, and how far it may be trusted."""

from dataclasses import replace
from math import floor, log10

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.relations.formulas import Trait, Variable
from sensorvet.table.fixed_point import FULL_SCALE

# How far beyond the training data a row is still judged. A fitted line holds for some standard
# deviations. An identity holds anywhere, so only a size that makes no sense is too far.
REACH_IN_DEVIATIONS, REACH_IN_MAGNITUDES = 7.5, 12
MOST_GROWTH = 7
# The share of the readings that lie on the grid of their rounding.
ON_GRID = 0.9


def _step(values: Floats, exponent: int) -> float:
    counts = np.rint(values * 10.0**exponent)
    digits = next(n for n in range(8) if n == 7 or np.mean(counts % 10 ** (n + 1) == 0) < ON_GRID)
    return 10.0 ** (digits - exponent)


def with_reach(variable: Variable, values: Floats, reach: float) -> Variable:
    """With the finest scale at which readings somewhat beyond that still fit."""
    largest = max(-variable.low, variable.high) + 1.2 * reach
    exponent = int(np.clip(floor(log10(FULL_SCALE) - log10(largest)), -300, 300))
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
    variable = Variable(name, unit, 0, 1, float(given.min()), float(given.max()), 1, traits)
    # An offset that dwarfs the variation would otherwise leave no digits for it.
    reach = min(REACH_IN_MAGNITUDES * float(np.abs(given).max()), 50 * near_reach(values))
    return with_reach(variable, values, reach or 1)
