"""The few columns that best predict another, by least squares."""

from collections.abc import Iterator, Sequence

import numpy as np

from sensorvet.arrays import Flags, Floats

# Sets up to this size are searched in full, as no part of a product need predict it well.
EXHAUSTIVE = 3
# A predictor with less than this share of its variance left is a copy of those chosen.
COLLINEAR = 1e-9
# A column that varies by less than this share of itself has too few digits left in its logarithm.
STEADY = 0.01
# A line is fitted again to the rows whose errors are within this percentile.
KEPT_PERCENTILE = 97


def can_be_factors(rows: Floats) -> Flags:
    """Which columns may enter a product."""
    return np.asarray((rows.min(axis=0) > 0) & (rows.std(axis=0) > STEADY * rows.mean(axis=0)))


def _given(covariance: Floats, column: int) -> Floats:
    """What is left once a column is known."""
    along = covariance[column]
    return np.asarray(covariance - np.outer(along, along) / max(along[column], COLLINEAR))


def _best(covariance: Floats, size: int) -> tuple[float, list[int]]:
    """The variance of the last column that is left, and the predictors that leave it."""
    own, shared, total = np.diag(covariance)[:-1], covariance[-1, :-1], covariance[-1, -1]
    if size == 1:
        left = np.where(own > COLLINEAR, total - shared**2 / own.clip(COLLINEAR), np.inf)
        return float(left.min()), [int(left.argmin())]
    if size == 2:
        # As the general case below, but for every first predictor at once.
        slopes = covariance[:-1, :-1] / own.clip(COLLINEAR)[:, None]
        second = own - slopes * covariance[:-1, :-1]
        left = (total - shared**2 / own.clip(COLLINEAR))[:, None]
        left = left - (shared - slopes * shared[:, None]) ** 2 / second.clip(COLLINEAR)
        left[(second <= COLLINEAR) | (own <= COLLINEAR)[:, None]] = np.inf
        return float(left.min()), list(divmod(int(left.argmin()), len(own)))
    trials = [(_best(_given(covariance, first), size - 1), first) for first in range(len(own))]
    (variance, rest), first = min(trials)
    return variance, [first, *rest]


def best_subsets(
    values: Floats, target: int, predictors: Sequence[int], most: int
) -> Iterator[list[int]]:
    """The best set of one predictor, then of two, and so on up to `most`."""
    if not predictors:
        return
    with np.errstate(invalid="ignore", divide="ignore"):
        covariance = np.asarray(np.nan_to_num(np.corrcoef(values[:, [*predictors, target]].T)))
    chosen: list[int] = []
    for size in range(1, min(most, len(predictors)) + 1):
        if size <= EXHAUSTIVE:
            variance, chosen = _best(covariance, size)
        else:
            left = covariance
            for column in chosen:
                left = _given(left, column)
            variance, further = _best(left, 1)
            chosen = chosen + further
        if not np.isfinite(variance) or len(set(chosen)) < size:
            return
        yield sorted(predictors[each] for each in chosen)


def line_through(inputs: Floats, outputs: Floats) -> tuple[Floats, float]:
    """Slopes and intercept, fitted again without the worst few rows."""
    kept = np.ones(len(outputs), bool)
    for _ in range(2):
        centre, level = inputs[kept].mean(axis=0), outputs[kept].mean()
        slopes = np.linalg.lstsq(inputs[kept] - centre, outputs[kept] - level)[0]
        intercept = float(level - centre @ slopes)
        errors = np.abs(outputs - inputs @ slopes - intercept)
        kept = errors <= np.percentile(errors, KEPT_PERCENTILE)
    return slopes, intercept
