"""Fitting the stray capacitance behind types A to C, and taking it out of a sweep."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Complexes, Floats
from sensorvet.bis.analysis import points_up_to
from sensorvet.bis.cole import Cole
from sensorvet.bis.sweep import Sweep
from sensorvet.errors import InputError

CAPACITIVE = ("A", "B", "C")
MOST_STEPS = 60
CONVERGED = 1e-4


class Correction(NamedTuple):
    capacitance: float  # farad
    cole: Cole
    sweep: Sweep


class CapacitorFit(NamedTuple):
    """Cole tissue in parallel with a capacitor."""

    capacitance: float  # farad
    cole: Cole
    residual: float  # RMS, as a share of |Z|


def _linearized(guess: Floats, octaves: Floats, z: Complexes) -> tuple[Floats, Floats]:
    """The relative errors of each sweep, and their derivatives by its five unknowns."""
    r0, rinf, log_fc, alpha, capacitance = guess.T[:, :, None]
    log_f, s = octaves * np.log(2) - log_fc, 1j * 2**octaves
    dispersion = 1 / (1 + np.exp(alpha * log_f) * np.exp(0.5j * np.pi * alpha))
    tissue = rinf + (r0 - rinf) * dispersion
    shunted = 1 / (1 + s * capacitance * tissue)
    ratio = tissue * shunted / z
    by_tissue = shunted * shunted / z
    by_r0 = by_tissue * dispersion
    bend = (by_tissue - by_r0) * dispersion * (r0 - rinf)
    by_capacitance = -s * ratio * ratio * z
    derivatives = (by_r0, by_tissue - by_r0, bend * alpha, -bend * (log_f + 0.5j * np.pi))
    return (1 - ratio).view(float), np.stack([*derivatives, by_capacitance], axis=1).view(float)


def _minimize(start: Floats, octaves: Floats, z: Complexes) -> tuple[Floats, Floats]:
    """Levenberg-Marquardt on all rows at once. Gives the unknowns and the RMS error of each."""
    lowest, highest = [1e-3, 1e-6, octaves[0] * np.log(2) - 5, 0.1, 0], [100, 2, 5, 1.1, 100]
    best, trial, active = start.copy(), start, np.arange(len(z))
    costs, damping = np.full(len(z), np.inf), np.full(len(z), 1e-3)
    normals, gradients = np.zeros((len(z), 5, 5)), np.zeros((len(z), 5))
    for _ in range(MOST_STEPS):
        errors, rows = _linearized(trial, octaves, z[active])
        cost = np.mean(errors**2, axis=1)
        is_better = cost < costs[active]
        moved, rows = active[is_better], rows[is_better]
        best[moved], costs[moved] = trial[is_better], cost[is_better]
        normals[moved] = rows @ rows.transpose(0, 2, 1)
        gradients[moved] = np.einsum("nij,nj->ni", rows, errors[is_better])
        damping[active] *= np.where(is_better, 0.03, 30)
        at, gradient = best[active], gradients[active]
        # An unknown that presses against its bound stays there.
        is_held = np.where(gradient < 0, at <= lowest, at >= highest)
        ridge = (1e-9 + damping[active, None] + 1e9 * is_held)[:, :, None] * np.eye(5)
        step = np.linalg.solve(normals[active] + ridge, gradient[:, :, None])[:, :, 0]
        trial = np.clip(at + step, lowest, highest)
        goes_on = np.abs(trial - at).max(axis=1) > CONVERGED
        if not goes_on.any():
            break
        active, trial = active[goes_on], trial[goes_on]
    return best, np.sqrt(2 * costs)


def _fit_together(frequency_hz: Floats, ohms: Complexes) -> list[CapacitorFit]:
    # Every unknown is scaled to about 1.
    levels, top_hz = np.abs(ohms).max(axis=1), float(frequency_hz[-1])
    z, octaves = ohms / levels[:, None], np.log2(frequency_hz / top_hz)
    halfway = np.abs(z.real - (z.real[:, :1] + z.real[:, -1:]) / 2).argmin(axis=1)
    start = (1.03, z.real[:, -1].clip(0.1, 0.9), octaves[halfway] * np.log(2), 0.7, 0.05)
    guess, residuals = _minimize(np.column_stack(np.broadcast_arrays(*start)), octaves, z)
    fitted = np.column_stack([guess, levels, residuals]).tolist()
    return [
        CapacitorFit(
            capacitance / (2 * np.pi * top_hz * ohm),
            Cole(r0 * ohm, rinf * ohm, top_hz * np.e**log_fc, alpha),
            residual,
        )
        for r0, rinf, log_fc, alpha, capacitance, ohm, residual in fitted
    ]


def fit_capacitors(sweeps: Sequence[Sweep], top_hz: float | None = None) -> list[CapacitorFit]:
    """Fit the points of each sweep that reach `top_hz`, or else all. Many at once are faster."""
    by_grid = defaultdict[bytes, list[int]](list)
    for number, sweep in enumerate(sweeps):
        by_grid[sweep.frequency_hz.tobytes()].append(number)
    fits: dict[int, CapacitorFit] = {}
    for numbers in by_grid.values():
        frequency_hz = sweeps[numbers[0]].frequency_hz
        judged = slice(points_up_to(frequency_hz, top_hz) if top_hz else None)
        ohms = np.array([sweeps[number].impedance[judged] for number in numbers], complex)
        if not np.all(np.isfinite(ohms) & (ohms != 0)):
            raise InputError("a sweep with missing, infinite or zero readings cannot be corrected")
        fits.update(zip(numbers, _fit_together(frequency_hz[judged], ohms), strict=True))
    return [fits[number] for number in range(len(sweeps))]


def without_capacitance(sweep: Sweep, farad: float) -> Sweep:
    z = sweep.impedance
    with np.errstate(invalid="ignore"):
        freed = z / (1 - 2j * np.pi * sweep.frequency_hz * farad * z)
    return Sweep(sweep.frequency_hz, np.asarray(freed, complex), sweep.name)


def correct(sweep: Sweep, top_hz: float | None = None) -> Correction:
    """Fit Cole tissue in parallel with a capacitor, and subtract the capacitor's admittance.

    The fit takes the points that reach `top_hz`, as the default method does, or else all.
    """
    ((capacitance, cole, _),) = fit_capacitors([sweep], top_hz)
    return Correction(capacitance, cole, without_capacitance(sweep, capacitance))
