"""The works of bis, and their float baselines."""

from typing import cast

import numpy as np

from benchmark.work import Baseline, Work, floats
from sensorvet import Table, bis, load_table
from sensorvet.arrays import Floats
from sensorvet.bis.cole import Cole
from sensorvet.bis.fit.schema import Tolerances
from sensorvet.bis.paper.schema import BANDS, COMPONENTS
from sensorvet.bis.quantizer import stage_rows
from sensorvet.bis.schema import LOG_BITS, SHARE_BITS, WEIGHT_BITS
from sensorvet.bis.simulation import DISTURBANCES, GRID_HZ, Setup, add_noise, disturb
from sensorvet.bis.words import impedance_exponent

UNIT = "sweep of 256 points"
TISSUE = Cole(680, 450, 45e3, 0.68)


def _stages(table: Table) -> bytes:
    return b"".join(
        floats(
            [len(terms), len(rows)], terms, np.hstack([rows[:, :1], rows[:, 1:] / 2**WEIGHT_BITS])
        )
        for terms, rows in stage_rows(table)
    )


def _inputs(work: Work) -> Floats:
    sweeps = cast(list[bis.Sweep], work.recording)
    return np.array(
        [[each.frequency_hz, each.impedance.real, each.impedance.imag] for each in sweeps]
    )


def _figures(work: Work) -> Floats:
    """The kernel's label and Cole parameters for each sweep."""
    records = work.records()
    ohm = 10.0 ** np.array([impedance_exponent(s) for s in cast(list[bis.Sweep], work.recording)])
    cole = (
        records["r0"] * ohm,
        records["rinf"] * ohm,
        2 ** (records["log2_fc_hz"] / 2**LOG_BITS),
        records["alpha"] / 2**LOG_BITS,
    )
    return np.column_stack([records["label"], *cole])


def _fit_baseline(work: Work) -> Baseline:
    limits = Tolerances.read(work.table)
    settings = [limits.clean_phase, limits.max_misfit, limits.max_jump, limits.max_noise]
    model = floats(settings, [limits.step_label]) + _stages(work.table)
    residuals = 100 * work.records()["residual"] / 2**SHARE_BITS
    return Baseline("plain_bis", model, _inputs(work), np.column_stack([_figures(work), residuals]))


def _paper_baseline(work: Work) -> Baseline:
    selected = np.concatenate([terms for terms, _ in stage_rows(work.table)])
    used = np.isin(range(COMPONENTS * BANDS), selected).reshape(COMPONENTS, BANDS)
    # For each band, a bit for each component.
    model = floats(2 ** np.arange(COMPONENTS) @ used) + _stages(work.table)
    return Baseline("plain_bis_paper", model, _inputs(work), _figures(work))


def _one_of_each_type() -> list[bis.Sweep]:
    return [series.sweeps[0] for series in bis.simulate(1, seed=3)]


def _dear_sweeps() -> list[bis.Sweep]:
    """Disturbed sweeps on log and linear grids, and ones on which the fit takes all its steps."""
    rng = np.random.default_rng(0)
    grids = (GRID_HZ, np.geomspace(100, 1e5, 256), np.linspace(4e3, 1e6, 256))
    sweeps = [
        bis.Sweep(grid, disturb(name, grid, TISSUE.at(grid), rng))
        for grid in grids
        for name in DISTURBANCES
    ]
    # Rinf sinks towards 0 under so strong a hook. The narrow sweep has all its bins in the tail.
    for grid in (*grids, np.geomspace(4e5, 1e6, 256)):
        for picofarad in (100, 300, 1000):
            z = Setup(TISSUE, capacitance=picofarad * 1e-12).measure(grid)
            sweeps.append(bis.Sweep(grid, add_noise(z, 1e-3, rng)))
    # A plateau of equal readings keeps the search for clipping busy as well.
    grid = np.geomspace(0.1, 1e6, 256)
    hooked = Setup(Cole(680, 450, 1e5, 1), capacitance=6e-10).measure(grid)
    return [*sweeps, bis.Sweep(grid, np.round(hooked))]


def _default() -> Work:
    sweeps = _one_of_each_type()
    return Work(
        UNIT, load_table("builtin:bis"), sweeps, len(sweeps), _fit_baseline, [_dear_sweeps()]
    )


def _paper() -> Work:
    sweeps, table = _one_of_each_type(), bis.train(bis.simulate(20, seed=1), "paper")
    return Work(UNIT, table, sweeps, len(sweeps), _paper_baseline, [_dear_sweeps()])


WORKS = {"bis": _default, "bis-paper": _paper}
