"""The works of pca, and their float baselines."""

import struct

import numpy as np

from benchmark.work import Baseline, Work, floats
from sensorvet import Signals, Table, load_table, pca
from sensorvet.pca.relations.quantizer import FORMULA_WORDS, LOG_BITS, PRODUCT, WEIGHT_BITS
from sensorvet.table.fixed_point import MISSING

# The constants and the rounding are learned in these rows.
WARM_UP = 30
ROWS = 20


def _paper_baseline(work: Work) -> Baseline:
    table = work.table
    logarithmic, mean, deviation = table.words("VARS").reshape(-1, 5).T[:3]
    unit, components = np.where(logarithmic, 2**24, 2**6), table.matrices("COMP")[0]
    model = floats(
        [len(components)],
        np.column_stack([logarithmic, mean / unit, unit / deviation]),
        components,
        table.words("NETS") / 2**14,
    )
    return Baseline("plain_pca_paper", model, work.counts(), work.records()["t2"] / 256)


def _baseline(work: Work) -> Baseline:
    assert isinstance(work.warm_up, Signals)
    assert isinstance(work.recording, Signals)
    columns = work.table.words("COLS").reshape(-1, 6).tolist()
    formulas = work.table.words("FORM").reshape(-1, FORMULA_WORDS).tolist()
    model = struct.pack("<2i", len(columns), len(formulas))
    for flags, step, low, high, reach, _ in columns:
        model += struct.pack("<i4f", flags, step, low, high, 1 / reach)
    for flags, _, count, *sizes in formulas:
        unit = 2**LOG_BITS if flags & PRODUCT else 1
        model += struct.pack("<2i4f", flags, count, *(size / unit for size in sizes[:4]))
    for term in work.table.words("TERM").tolist():
        model += struct.pack("<if", term & 0xFFFF, (term >> 16) / 2**WEIGHT_BITS)
    rows = work.recording.holding(np.vstack([work.warm_up.samples, work.recording.samples]))
    whole = work._replace(recording=rows, units=len(rows.samples))
    counts = np.where(whole.counts() == MISSING, np.nan, whole.counts())
    return Baseline("plain_pca", model, counts, whole.records()["score"] / 256, warm_up=WARM_UP)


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
