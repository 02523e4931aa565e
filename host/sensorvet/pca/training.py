"""Making pca tables: from known-good rows, or from a cart's identities alone."""

import logging
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.detection.registry import with_known_answers
from sensorvet.detection.streams import input_meta, scales_of
from sensorvet.errors import InputError
from sensorvet.pca.calibration import calibrate
from sensorvet.pca.cart import training as cart_training
from sensorvet.pca.cart.columns import KNOWN, is_cart, recognize
from sensorvet.pca.cart.identities import ROOM_AIR, identities
from sensorvet.pca.cart.reading import as_quantities
from sensorvet.pca.cart.simulation import simulate_cart
from sensorvet.pca.columns import measurements
from sensorvet.pca.detector import PcaDetector
from sensorvet.pca.model import Model
from sensorvet.pca.quantizer import to_table
from sensorvet.pca.relations import quantizer as relation_quantizer
from sensorvet.pca.relations import search as relation_search
from sensorvet.pca.relations.model import RelationModel
from sensorvet.recordings.matching import like_the_first, listed
from sensorvet.recordings.signals import Signals, as_recordings
from sensorvet.table import Table, fingerprint
from sensorvet.table.fixed_point import require_agreement
from sensorvet.table.kinds import Method

WIDTHS = range(2, 65)
VARIANCE = 0.95

log = logging.getLogger(__name__)


def measured(signals: Signals, samples: Floats, *, method: Method = "paper") -> Signals:
    """The columns that `samples` shows to be measurements. Rows come at no set rate."""
    known = recognize(signals.holding(samples)) if method == "default" else {}
    # The inspired gas may be constant in training, and another on another day.
    inspired = [known[name].place for name in ROOM_AIR if name in known and is_cart(known)]
    picked = replace(signals.picked(measurements(signals, samples, keep=inspired)), rate_hz=None)
    # Of a cart's columns, training keeps only those that it can relate.
    if len(picked.names) not in WIDTHS and not (is_cart(known) and len(picked.names) > WIDTHS[0]):
        raise InputError(
            f"{signals.source}: has {len(picked.names)} variables; pick 2 to 64 with --columns"
        )
    return picked


def _usual_row(model: RelationModel, samples: Floats) -> list[float | None]:
    """In counts: the row nearest to the medians, from which synthetic input is made."""
    counts = np.rint(samples * model.scales)
    has_any = np.isfinite(counts).any(axis=0)
    offsets = np.abs(counts[:, has_any] - np.nanmedian(counts[:, has_any], axis=0))
    spreads = np.nanmean(offsets, axis=0) + 1
    row = counts[np.nan_to_num(offsets / spreads, nan=100).sum(axis=1).argmin()]
    return [int(each) if np.isfinite(each) else None for each in row]


def _fit_relations(runs: Sequence[Signals], seed: int) -> tuple[RelationModel, Table]:
    joined = runs[0].holding(np.vstack([each.samples for each in runs]))
    if is_cart(columns := recognize(joined)):
        model = cart_training.search(joined, columns)
    else:
        model = relation_search.search(joined.names, joined.units, joined.samples)
    kept = joined.samples[:, [joined.names.index(name) for name in model.names]]
    meta = {
        "seed": seed,
        "data_sha256": fingerprint(each.samples for each in runs),
        "usual_row": _usual_row(model, kept),
    }
    return model, relation_quantizer.to_table(model, meta)


def fit(
    runs: Sequence[Signals],
    method: Method,
    variance: float = VARIANCE,
    hidden: int = 1,
    seed: int = 0,
) -> tuple[Model | RelationModel, Table]:
    """The float model of runs that have the same columns, and its table. See `train`."""
    if not 0 < variance <= 1 or hidden not in range(1, 17):
        raise InputError("--variance is a share up to 1, and --hidden is 1 to 16")
    if method == "default":
        return _fit_relations(runs, seed)
    meta = input_meta(runs, whole_numbers=False)
    counts = [np.rint(each.samples * scales_of(meta)) for each in runs]
    model = calibrate(counts, runs[0].names, method, variance, hidden, seed)
    return model, to_table(model, {"seed": seed, **meta})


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
    if isinstance(model, RelationModel) and (alone := model.uncovered):
        log.info("no relation covers %s: only a missing or absurd value shows", listed(alone))

    detector = PcaDetector(table)
    accepted = runs[0].picked([runs[0].names.index(name) for name in model.names])
    trial = accepted.samples[:100].copy()
    trial[::5, 0] += 4 * np.nanstd(trial[:, 0])
    exact = [alarm for _, alarm in model.judge(np.rint(trial * detector.scales))]
    require_agreement(detector.records(accepted.holding(trial))["verdict"] != 0, exact)
    return with_known_answers(table)


def cart_model() -> RelationModel:
    """The float model of builtin:cpet."""
    return RelationModel(tuple(each.variable for each in KNOWN.values()), tuple(identities(KNOWN)))


def cart_table() -> Table:
    """builtin:cpet: the identities of any metabolic cart, which take no training."""
    model = cart_model()
    usual_row = _usual_row(model, as_quantities(simulate_cart()).samples)
    meta = {"any_cart": True, "usual_row": usual_row}
    return with_known_answers(relation_quantizer.to_table(model, meta))
