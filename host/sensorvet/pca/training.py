"""Making a pca table from known-good rows."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.detection.registry import with_known_answers
from sensorvet.detection.streams import input_meta, scales_of
from sensorvet.errors import InputError
from sensorvet.pca.cart import training as cart_training
from sensorvet.pca.cart.columns import is_cart, recognize
from sensorvet.pca.cart.identities import ROOM_AIR
from sensorvet.pca.columns import measurements
from sensorvet.pca.detector import PcaDetector
from sensorvet.pca.method import FloatModel
from sensorvet.pca.paper import quantizer as paper_quantizer
from sensorvet.pca.paper.schema import MAX_HIDDEN
from sensorvet.pca.paper.training import fit_model
from sensorvet.pca.relations import quantizer as relation_quantizer
from sensorvet.pca.relations import search as relation_search
from sensorvet.pca.schema import MAX_VARIABLES, MIN_VARIABLES
from sensorvet.recordings.matching import like_the_first
from sensorvet.recordings.names import listed
from sensorvet.recordings.signals import Signals, as_recordings
from sensorvet.table import Table, fingerprint
from sensorvet.table.fixed_point import require_agreement
from sensorvet.table.kinds import Method

VARIANCE = 0.95
# A table must decide as its float model does on this many of the training rows.
TRIAL_ROWS = 100
# In one of so many of those, the first variable is made off by so many standard deviations.
FAULT_SPACING, FAULT_DEVIATIONS = 5, 4

log = logging.getLogger(__name__)


def measured(signals: Signals, samples: Floats, *, method: Method = "paper") -> Signals:
    """The columns that `samples` shows to be measurements. Rows come at no set rate."""
    # Only the default method knows a cart's columns.
    known = recognize(signals.holding(samples)) if method == "default" else {}
    # The inspired gas may be constant in training, and another on another day.
    inspired = [known[name].place for name in ROOM_AIR if name in known and is_cart(known)]
    picked = replace(signals.picked(measurements(signals, samples, keep=inspired)), rate_hz=None)
    width = len(picked.names)
    # Of a cart's columns, training keeps only those that it can relate.
    if width < MIN_VARIABLES or (width > MAX_VARIABLES and not is_cart(known)):
        raise InputError(
            f"{signals.source}: has {width} variables; "
            f"pick {MIN_VARIABLES} to {MAX_VARIABLES} with --columns"
        )
    return picked


def _fit_relations(runs: Sequence[Signals], seed: int) -> tuple[FloatModel, Table]:
    joined = runs[0].holding(np.vstack([each.samples for each in runs]))
    if is_cart(columns := recognize(joined)):
        model = cart_training.search(joined, columns)
    else:
        model = relation_search.search(joined.names, joined.units, joined.samples)
    kept = joined.samples[:, [joined.names.index(name) for name in model.names]]
    meta = {
        "seed": seed,
        "data_sha256": fingerprint(each.samples for each in runs),
        "usual_row": relation_quantizer.usual_row(model, kept),
    }
    return model, relation_quantizer.to_table(model, meta)


def _fit_paper(
    runs: Sequence[Signals], variance: float, hidden: int, seed: int
) -> tuple[FloatModel, Table]:
    meta = input_meta(runs, whole_numbers=False)
    counts = [np.rint(each.samples * scales_of(meta)) for each in runs]
    model = fit_model(counts, runs[0].names, variance, hidden, seed)
    return model, paper_quantizer.to_table(model, {"seed": seed, **meta})


def fit(
    runs: Sequence[Signals],
    method: Method,
    variance: float = VARIANCE,
    hidden: int = 1,
    seed: int = 0,
) -> tuple[FloatModel, Table]:
    """The float model of runs that have the same columns, and its table. See `train`."""
    if not 0 < variance <= 1 or hidden not in range(1, MAX_HIDDEN + 1):
        raise InputError(f"--variance is a share up to 1, and --hidden is 1 to {MAX_HIDDEN}")
    if method == "default":
        return _fit_relations(runs, seed)
    return _fit_paper(runs, variance, hidden, seed)


def _require_same_decisions(model: FloatModel, table: Table, run: Signals) -> None:
    detector = PcaDetector(table)
    accepted = run.picked([run.names.index(name) for name in model.names])
    trial = accepted.samples[:TRIAL_ROWS].copy()
    trial[::FAULT_SPACING, 0] += FAULT_DEVIATIONS * np.nanstd(trial[:, 0])
    exact = [alarm for _, alarm in model.judge(np.rint(trial * detector.scales))]
    require_agreement(detector.records(accepted.holding(trial))["verdict"] != 0, exact)


def train(
    recordings: Signals | Floats | Sequence[Signals | Floats],
    method: Method = "default",
    *,
    variance: float = VARIANCE,
    hidden: int = 1,
    seed: int = 0,
) -> Table:
    """Make a table from known-good rows.

    Args:
        recordings: one or several with the same columns, one row a sample.
        method: "default" finds relations among the columns; "paper" is Zhou, Su and Guo's.
        variance: for the paper's method, the share of the variance that the components hold.
        hidden: for the paper's method, the hidden neurons in each network.
        seed: for the paper's method, it sets the networks' first weights.
    """
    given = as_recordings(recordings)
    first = [measured(each, each.samples, method=method) for each in given[:1]]
    runs = like_the_first(first + given[1:])
    model, table = fit(runs, method, variance, hidden, seed)
    if alone := model.uncovered:
        log.info("no relation covers %s: only a missing or absurd value shows", listed(alone))
    _require_same_decisions(model, table, runs[0])
    return with_known_answers(table)
