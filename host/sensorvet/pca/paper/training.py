"""Fitting the paper's model, or the leave-out model of older tables, to runs of rows in counts."""

import logging
from collections.abc import Sequence

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.errors import InputError
from sensorvet.pca.columns import Group, groups_among
from sensorvet.pca.model import Model, Residuals, Scaling
from sensorvet.pca.paper.networks import INPUTS, fit_networks
from sensorvet.table.kinds import Method

FEWEST_ROWS = 30
FOLDS = 6
# A variable is modelled by its logarithm, which makes products linear, if this share is positive.
POSITIVE_SHARE = 0.98
# In octaves for a logarithm, and in standard deviations otherwise.
OWN_NOISE = (0.015, 0.05)
SMALLEST_LIMIT = (0.12, 0.5)
# Limits, in errors that 99.5% of held-out rows stay within; for a group, 98%.
MARGIN = 1.5
# The leave-out method cannot judge a row whose T2 is this many times the largest in training.
FAR_OUT = 6
CONFIDENCE = 0.95
PAPER_SURPRISE = 3

log = logging.getLogger(__name__)


def _in_deviations(scaling: Scaling, sizes: tuple[float, float]) -> Floats:
    """A variable that moves by less than these sizes is held to its own scale."""
    return np.where(
        scaling.logarithmic, np.minimum(sizes[0] / scaling.deviation, 8 * sizes[1]), sizes[1]
    )


def _leave_out(
    rows: Floats, noise: Floats, groups: Sequence[Group]
) -> tuple[Floats, Floats, Floats]:
    """The matrices of single and group errors, and the usual size of the single ones."""
    precision = np.linalg.inv(rows.T @ rows / len(rows) + np.diag(noise**2))
    matrices = np.zeros((len(groups), *precision.shape))
    for matrix, (_, _, own) in zip(matrices, groups, strict=True):
        matrix[own] = np.linalg.solve(precision[np.ix_(own, own)], precision[own])
    diagonal = np.diag(precision)
    return precision / diagonal[:, None], matrices, diagonal**-0.5


def _residual_model(
    names: tuple[str, ...], scaling: Scaling, rows: Floats, components: Floats
) -> Model:
    noise, groups = _in_deviations(scaling, OWN_NOISE), groups_among(names)
    leads, held_out = [group.lead for group in groups], []
    for held in np.array_split(np.arange(len(rows)), FOLDS):
        singles, matrices, _ = _leave_out(np.delete(rows, held, axis=0), noise, groups)
        held_out.append(rows[held] @ np.vstack([singles, matrices[range(len(groups)), leads]]).T)
    errors, smallest = np.abs(np.vstack(held_out)), _in_deviations(scaling, SMALLEST_LIMIT)
    limits = np.maximum(MARGIN * np.percentile(errors[:, : len(names)], 99.5, axis=0), smallest)
    of_groups = np.maximum(
        MARGIN * np.percentile(errors, 98, axis=0)[len(names) :], smallest[leads]
    )
    singles, matrices, spreads = _leave_out(rows, noise, groups)
    reach = np.sqrt(FAR_OUT * ((rows @ components.T) ** 2).sum(axis=1).max())
    return Model(
        names,
        scaling,
        components / reach,
        limits,
        spreads,
        Residuals(singles, groups, matrices, of_groups),
    )


def t2_limit(components: int, rows: int) -> float:
    """The paper's equation 7."""
    from scipy.special import fdtri

    return (
        components
        * (rows - 1)
        / (rows - components)
        * float(fdtri(components, rows - components, CONFIDENCE))
    )


def calibrate(
    runs: Sequence[Floats],
    names: tuple[str, ...],
    method: Method,
    variance: float,
    hidden: int,
    seed: int,
) -> Model:
    counts = np.vstack(runs)
    positive = (counts <= 0).mean(axis=0) <= 1 - POSITIVE_SHARE
    unscaled = Scaling(positive & (method == "default"), np.zeros(len(names)), np.ones(len(names)))
    usable = [
        run[np.isfinite(run).all(axis=1) & (run[:, positive] > 0).all(axis=1)] for run in runs
    ]
    values = unscaled.standardized(np.vstack(usable))
    if len(values) < len(counts):
        log.info("rows left out for an empty or zero value: %d", len(counts) - len(values))
    if len(values) < FEWEST_ROWS or max(map(len, usable)) <= INPUTS:
        raise InputError(f"training takes at least {FEWEST_ROWS} whole rows, not {len(values)}")
    if not (varies := np.ptp(values, axis=0) > 0).all():
        raise InputError(f"{names[varies.argmin()]} is constant; leave it out with --columns")
    scaling = unscaled._replace(mean=values.mean(axis=0), deviation=values.std(axis=0, ddof=1))
    rows = scaling.standardized(np.vstack(usable))
    _, singular, directions = np.linalg.svd(rows / np.sqrt(len(rows) - 1), full_matrices=False)
    kept = int(np.searchsorted(np.cumsum(singular**2), variance * len(names) * (1 - 1e-9))) + 1
    components = (directions / np.maximum(singular, 1e-3)[:, None])[: min(kept, len(rows) - 1)]
    if method == "default":
        return _residual_model(names, scaling, rows, components)
    networks, errors = fit_networks([scaling.standardized(run) for run in usable], hidden, seed)
    components = components / np.sqrt(t2_limit(len(components), len(rows)))
    return Model(names, scaling, components, PAPER_SURPRISE * errors, errors, networks)
