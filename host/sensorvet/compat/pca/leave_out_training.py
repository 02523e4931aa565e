"""The first release's trainer and quantizer. For the paper's method they call today's."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.compat.pca.leave_out_model import Group, Model, Residuals, groups_among
from sensorvet.pca.legacy.leave_out.schema import GROUPS_TAG, RESIDUALS_TAG, Lead
from sensorvet.pca.paper import quantizer, training
from sensorvet.pca.paper.model import PaperModel, Scaling
from sensorvet.pca.standardized.schema import STANDARD_BITS
from sensorvet.table import Table, pack_matrices
from sensorvet.table.kinds import Method
from sensorvet.table.records import pack_records

FOLDS = 6
# In octaves for a logarithm, and in standard deviations otherwise.
OWN_NOISE = (0.015, 0.05)
SMALLEST_LIMIT = (0.12, 0.5)
# Limits, in errors that 99.5% of held-out rows stay within; for a group, 98%.
MARGIN = 1.5
# It cannot judge a row whose T2 is this many times the largest in training.
FAR_OUT = 6
# The most that the word of a group's limit may be.
WIDE_LIMIT = 2**23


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


def calibrate(
    runs: Sequence[Floats],
    names: tuple[str, ...],
    method: Method,
    variance: float,
    hidden: int,
    seed: int,
) -> PaperModel:
    """From runs of rows in counts."""
    if method != "default":
        return training.fit_model(runs, names, variance, hidden, seed)
    # A logarithm makes products linear.
    scaling, standardized = training.standardize(runs, names, training.mostly_positive(runs))
    rows = np.vstack(standardized)
    return _residual_model(names, scaling, rows, training.principal_components(rows, variance))


def to_table(model: Model, meta: Mapping[str, Any]) -> Table:
    if not isinstance(residuals := model.predictor, Residuals):
        return quantizer.to_table(model, meta)
    limits = residuals.group_limits.clip(1 / 2**STANDARD_BITS, WIDE_LIMIT / 2**STANDARD_BITS)
    sections = quantizer.standardized_sections(model)
    sections[RESIDUALS_TAG] = pack_matrices(residuals.singles[None])
    sections[Lead.TAG] = pack_records(
        Lead(variable=group.lead, limit=limit)
        for group, limit in zip(residuals.groups, limits, strict=True)
    )
    if residuals.groups:
        sections[GROUPS_TAG] = pack_matrices(residuals.group_matrices)
    meta = {"groups": [each.sensor for each in residuals.groups], **meta}
    return Table.build(
        "pca", "default", sections, labels=quantizer.LABELS, sensors=model.names, meta=meta
    )
