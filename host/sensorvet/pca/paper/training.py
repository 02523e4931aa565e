"""Fitting the paper's model to runs of rows in counts."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.detection.streams import input_meta, scales_of
from sensorvet.pca.columns import FEWEST_ROWS, require_varying, too_few_rows
from sensorvet.pca.method import PcaTrainer
from sensorvet.pca.paper.model import PaperModel, Scaling
from sensorvet.pca.paper.networks import fit_networks
from sensorvet.pca.paper.quantizer import to_table
from sensorvet.pca.paper.schema import INPUTS
from sensorvet.recordings.signals import Signals
from sensorvet.table import Table

# In a variable that is positive in this share of the rows, anything else is a dropout.
POSITIVE_SHARE = 0.98
# A component counts as at least this wide, in standard deviations, as an identity has no width.
NARROWEST = 1e-3
# Of the limit of T2.
CONFIDENCE = 0.95
# A value is surprising at this many times its network's RMS error.
SURPRISE = 3

log = logging.getLogger(__name__)


def mostly_positive(runs: Sequence[Floats]) -> Flags:
    return np.asarray((np.vstack(runs) <= 0).mean(axis=0) <= 1 - POSITIVE_SHARE)


def standardize(
    runs: Sequence[Floats], names: Sequence[str], logarithmic: Flags
) -> tuple[Scaling, list[Floats]]:
    """The scaling of the whole rows, and each run's whole rows in that scaling."""
    positive = mostly_positive(runs)
    whole = [run[np.isfinite(run).all(axis=1) & (run[:, positive] > 0).all(axis=1)] for run in runs]
    unscaled = Scaling(logarithmic, np.zeros(len(names)), np.ones(len(names)))
    values = unscaled.standardized(np.vstack(whole))
    if left_out := sum(map(len, runs)) - len(values):
        log.info("rows left out for an empty or zero value: %d", left_out)
    if len(values) < FEWEST_ROWS or max(map(len, whole)) <= INPUTS:
        raise too_few_rows(len(values))
    require_varying(names, values)
    scaling = Scaling(logarithmic, values.mean(axis=0), values.std(axis=0, ddof=1))
    return scaling, [scaling.standardized(run) for run in whole]


def principal_components(rows: Floats, variance: float) -> Floats:
    """Enough to hold that share of the variance of standardized rows, each over its own width."""
    count, width = rows.shape
    _, singular, directions = np.linalg.svd(rows / np.sqrt(count - 1), full_matrices=False)
    # Just short of the share, so that rounding cannot put the whole out of reach.
    kept = int(np.searchsorted(np.cumsum(singular**2), variance * width * (1 - 1e-9))) + 1
    components = directions / np.maximum(singular, NARROWEST)[:, None]
    return np.asarray(components[: min(kept, count - 1)])


def t2_limit(components: int, rows: int) -> float:
    """The paper's equation 7."""
    from scipy.special import fdtri

    quantile = float(fdtri(components, rows - components, CONFIDENCE))
    return components * (rows - 1) / (rows - components) * quantile


def fit_model(
    runs: Sequence[Floats], names: tuple[str, ...], variance: float, hidden: int, seed: int
) -> PaperModel:
    scaling, standardized = standardize(runs, names, logarithmic=np.zeros(len(names), bool))
    rows = np.vstack(standardized)
    components = principal_components(rows, variance)
    components = components / np.sqrt(t2_limit(len(components), len(rows)))
    networks, errors = fit_networks(standardized, hidden, seed)
    return PaperModel(names, scaling, components, SURPRISE * errors, errors, networks)


@dataclass(frozen=True)
class PaperTrainer(PcaTrainer):
    variance: float
    hidden: int
    seed: int

    def fit(self, runs: Sequence[Signals]) -> tuple[PaperModel, Table]:
        meta = input_meta(runs, whole_numbers=False)
        counts = [np.rint(each.samples * scales_of(meta)) for each in runs]
        model = fit_model(counts, runs[0].names, self.variance, self.hidden, self.seed)
        return model, to_table(model, {"seed": self.seed, **meta})
