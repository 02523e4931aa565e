"""Relations that hold only roughly, and the limits that rows held out of their fit call for."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.pca.relations.formulas import Formula, Relation, Variable, describe
from sensorvet.pca.relations.subsets import best_subsets, can_be_factors, line_through

MOST_PREDICTORS = 6
FOLDS = 3
# A further predictor must leave at most this share of the held-out error.
GAIN = 0.95
# The limit: in RMS errors, and in errors that 99.5% of held-out rows keep within.
MARGINS = (5, 1.5)
# Few errors tell less, so it grows by this over their number.
FEW_ROWS = 10
# It is at least the span of its target over this.
FINEST = 200
# The limit grows by this many times itself for each span that a row lies outside the training data.
WIDENING = 2
# Errors whose neighbours correlate by more than this follow something that the fit leaves out.
DRIFTING = 0.3
# Of two relations whose standardized weights have a greater cosine, one is enough.
ALIKE = 0.99


class Regression(NamedTuple):
    relation: Relation
    # The limit, over the span of the target in training.
    looseness: float
    drifts: bool


def limit_for(errors: Floats) -> float:
    sizes = np.abs(errors)
    usual = np.sqrt(np.mean(sizes**2)), np.percentile(sizes, 99.5)
    return float(np.multiply(MARGINS, usual).max() * (1 + FEW_ROWS / len(errors)))


def widened(relation: Relation, variables: Sequence[Variable]) -> Relation:
    """With a limit that grows with the distance from the training data."""
    spans = [
        each.reach / (each.high - each.low)
        for each in variables
        if each.name in relation.formula.names and each.high > each.low
    ]
    return replace(
        relation, widening=WIDENING * relation.formula.tolerance * float(np.median(spans))
    )


def _held_out(inputs: Floats, outputs: Floats) -> Floats:
    """The errors of each long stretch of rows, by a fit to the others."""
    errors = []
    for held in np.array_split(np.arange(len(outputs)), FOLDS):
        slopes, intercept = line_through(np.delete(inputs, held, 0), np.delete(outputs, held))
        errors.append(outputs[held] - inputs[held] @ slopes - intercept)
    return np.concatenate(errors)


def _fitted(
    variables: Sequence[Variable], values: Floats, target: int, predictors: list[int], as_logs: bool
) -> tuple[float, Regression] | None:
    """With its held-out error in the target's own unit."""
    best, least = None, np.inf
    for chosen in best_subsets(values, target, predictors, MOST_PREDICTORS):
        errors = _held_out(values[:, chosen], values[:, target])
        if errors.std() > GAIN * least:
            break
        best, least = (chosen, errors), errors.std()
    if best is None:
        return None
    chosen, errors = best
    slopes, intercept = line_through(values[:, chosen], values[:, target])
    names = [variables[each].name for each in (target, *chosen)]
    terms = tuple(zip(names, [1.0, *(-slopes).tolist()], strict=True))
    span = float(np.ptp(values[:, target]))
    formula = Formula(as_logs, terms, -intercept, max(limit_for(errors), span / FINEST))
    relation = widened(Relation(describe(formula).replace(" = ", " ~ "), formula), variables)
    drifts = bool(errors[1:] @ errors[:-1] > DRIFTING * errors @ errors)
    size = np.log(2) * 2 ** values[:, target] if as_logs else 1
    return float(np.std(errors * size)), Regression(relation, formula.tolerance / span, drifts)


def regress(
    variables: Sequence[Variable], rows: Floats, target: int, predictors: Sequence[int]
) -> Regression | None:
    """As a straight line or as a product of powers, whichever predicts held-out rows better."""
    positive = can_be_factors(rows)
    factors = [each for each in predictors if positive[each] and positive[target]]
    fits = (
        _fitted(variables, rows, target, list(predictors), False),
        _fitted(variables, np.log2(np.where(positive, rows, 1)), target, factors, True),
    )
    _, best = min(filter(None, fits), key=lambda fit: fit[0], default=(0, None))
    return best


def distinct(relations: Sequence[Relation], names: Sequence[str], rows: Floats) -> list[Relation]:
    """Without those that say what an earlier one does."""
    kept: list[tuple[Relation, Floats]] = []
    for relation in relations:
        weights = np.array([dict(relation.formula.terms).get(name, 0) for name in names])
        weights = weights * rows.std(axis=0)
        if relation.formula.is_product:
            weights /= np.abs(rows).mean(axis=0)
        weights /= np.linalg.norm(weights)
        if all(abs(weights @ other) < ALIKE for _, other in kept):
            kept.append((relation, weights))
    return [relation for relation, _ in kept]
