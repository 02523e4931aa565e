"""The works of pca, and their float baselines."""

import struct

import numpy as np

from benchmark.work import Baseline, Work, floats
from sensorvet import Signals, Table, load_table, pca
from sensorvet.detection.sensor_scores import SCORE_LIMIT
from sensorvet.pca.paper.schema import NETWORKS_TAG
from sensorvet.pca.relations.schema import (
    LOG_BITS,
    TERM_WEIGHT_SHIFT,
    TERMS_TAG,
    WEIGHT_BITS,
    Column,
    Formula,
    Use,
)
from sensorvet.pca.schema import FINE_LOG_BITS
from sensorvet.pca.standardized.schema import COMPONENTS_TAG, LINEAR_BITS, STANDARD_BITS, Statistics
from sensorvet.table.fixed_point import MISSING

# The constants and the rounding are learned in these rows.
WARM_UP = 30
ROWS = 20


def _paper_baseline(work: Work) -> Baseline:
    scaling = []
    for each in Statistics.read_all(work.table):
        unit = 2 ** (FINE_LOG_BITS if each.is_logarithmic else LINEAR_BITS)
        scaling.append((each.is_logarithmic, each.mean / unit, unit / each.deviation))
    components = work.table.matrices(COMPONENTS_TAG)[0]
    networks = work.table.words(NETWORKS_TAG) / 2**STANDARD_BITS
    model = floats([len(components)], scaling, components, networks)
    return Baseline("plain_pca_paper", model, work.counts(), work.records()["t2"] / SCORE_LIMIT)


def _baseline(work: Work) -> Baseline:
    assert isinstance(work.warm_up, Signals)
    assert isinstance(work.recording, Signals)
    columns, formulas = Column.read_all(work.table), Formula.read_all(work.table)
    model = struct.pack("<2i", len(columns), len(formulas))
    for column in columns:
        bounds = column.low, column.high, 1 / column.reach
        model += struct.pack("<i4f", column.flags, column.step, *bounds)
    for each in formulas:
        unit = 2**LOG_BITS if each.flags & Use.PRODUCT else 1
        sizes = each.offset, each.tolerance, each.freedom, each.widening
        model += struct.pack("<2i4f", each.flags, each.term_count, *(size / unit for size in sizes))
    for term in work.table.words(TERMS_TAG).tolist():
        weight, estimate = divmod(term, 2**TERM_WEIGHT_SHIFT)
        model += struct.pack("<if", estimate, weight / 2**WEIGHT_BITS)
    rows = work.recording.holding(np.vstack([work.warm_up.samples, work.recording.samples]))
    whole = work._replace(recording=rows, units=len(rows.samples))
    counts = np.where(whole.counts() == MISSING, np.nan, whole.counts())
    scores = whole.records()["score"] / SCORE_LIMIT
    return Baseline("plain_pca", model, counts, scores, warm_up=WARM_UP)


def _faulty(breaths: Signals) -> Signals:
    """From the first row on: one to five bad values, and then a few missing ones."""
    rows = breaths.samples[:12].copy()
    for count in range(1, 6):
        rows[4 + count, [3, 0, 2, 4, 14][:count]] *= [1.3, 0.7, 1.5, 0.6, 0.8][:count]
    rows[10, [1, 3, 4]] = np.nan
    rows[11, :5] *= [1.3, np.nan, 1.5, 0.6, 0.8]
    return breaths.holding(rows)


def _on_breaths(table: Table) -> Work:
    """A later part of another subject's ramp test, with all the columns of a full export."""
    breaths = pca.simulate_cart(seed=2, mass_kg=81)
    later = breaths.holding(breaths.samples[250:])
    return Work(
        f"breath of {len(table.sensors)} variables",
        table,
        later.holding(later.samples[WARM_UP : WARM_UP + ROWS]),
        ROWS,
        _baseline,
        [_faulty(later)],
        later.holding(later.samples[:WARM_UP]),
    )


def _trained() -> Work:
    breaths = pca.simulate_cart(seed=1)
    return _on_breaths(pca.train(breaths.holding(breaths.samples[:150])))


def _paper() -> Work:
    table = pca.train(pca.simulate(seed=1), "paper")
    return Work("row of 12 variables", table, pca.simulate(ROWS, seed=2), ROWS, _paper_baseline)


WORKS = {
    "pca": _trained,
    "cpet": lambda: _on_breaths(load_table("builtin:cpet")),
    "pca-paper": _paper,
}
