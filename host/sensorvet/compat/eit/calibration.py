"""Fitting a model of fixed noise levels. `train` makes none, but released programs may."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensorvet.arrays import Floats, divided_or_zero
from sensorvet.compat.eit.coefficients import Limits
from sensorvet.compat.eit.model import Model
from sensorvet.compat.eit.stream import FOLLOW
from sensorvet.eit.adaptive.training import leave_out_factors
from sensorvet.eit.ring import Ring
from sensorvet.eit.sensitivity import Physics

FOLDS = 4
NOISE_FACTORS = 8
# As large as fit in 64 KB for 16 electrodes.
BASIS_ROWS_PER_ELECTRODE = 2.5
LIFT_ROWS = 24
# The prior's variance: over that of the calibration, and without one over that of the noise.
PRIOR_SHARE = 0.2
PRIOR_TO_NOISE = 10.0
# As a share of a voltage.
FINEST_NOISE = 1e-4
STILL_NOISE = 0.005
# A disc is not a body, so without calibration only plain errors can be told from signal.
UNCALIBRATED = Limits(
    displacement=0.25, quiet=0.01**2, still=0.05**2, mismatch=0.25, crossing=0.625, habit=1.5
)


def _shaped(ring: Ring, weights: Floats, signal: Floats) -> Model:
    """`signal` is the covariance of the weighted changes, in units of their noise."""
    members = ring.members(len(weights))
    rank = int(min(BASIS_ROWS_PER_ELECTRODE * ring.electrodes, len(weights) / 3)) // 4 * 4
    strengths, shapes = (part[..., -rank:] for part in np.linalg.eigh(signal))
    strengths = strengths.clip(0, 1e5)
    basis = (shapes * np.sqrt(strengths / (1 + strengths))).T
    lifts = leave_out_factors(ring, basis, LIFT_ROWS)
    unexplained = 1 - (basis**2).sum(axis=0)
    usual = np.full(len(members), members[0].sum() / unexplained.mean())
    return Model(ring, weights / weights.max(), basis, lifts, usual, Limits())


def from_physics(ring: Ring, physics: Physics, width: int) -> Model:
    kept = ring.kept(width)
    weights = (physics.voltages[kept] > 0).astype(float)
    model = _shaped(ring, weights, PRIOR_TO_NOISE * physics.prior[np.ix_(kept, kept)])
    return replace(model, limits=UNCALIBRATED)


def _changes(frames: Floats) -> Floats:
    """Each frame against the running reference, as the kernel keeps it."""
    from scipy.signal import lfilter

    change = lfilter([1, -1], [1, FOLLOW - 1], frames - frames[0], axis=0)[1:]
    return divided_or_zero(change, frames.mean(axis=0))


def _noise(changes: Floats) -> Floats:
    """What a few common factors leave of each measurement's variation."""
    covariance = changes.T @ changes / len(changes)
    noise = np.diff(changes, 2, axis=0).var(axis=0) / 6 + FINEST_NOISE**2
    for _ in range(8):
        strengths, shapes = np.linalg.eigh(covariance / np.sqrt(np.outer(noise, noise)))
        common = shapes[:, -NOISE_FACTORS:] ** 2 @ (strengths[-NOISE_FACTORS:] - 1).clip(0)
        noise = (np.diag(covariance) - noise * common).clip(FINEST_NOISE**2)
    return np.asarray(np.sqrt(noise))


def _fit(ring: Ring, physics: Physics, changes: Floats, weights: Floats) -> Model:
    kept = ring.kept(changes.shape[1])
    covariance = changes.T @ changes / len(changes)
    prior = PRIOR_SHARE * np.median(np.diag(covariance)) * physics.prior[np.ix_(kept, kept)]
    return _shaped(ring, weights, (covariance + prior) * np.outer(weights, weights))


def calibrate(ring: Ring, physics: Physics, recordings: Sequence[Floats]) -> Model:
    changes = np.vstack([_changes(frames) for frames in recordings])
    weights = (physics.voltages[ring.kept(changes.shape[1])] > 0) / _noise(changes)
    # Usual levels come from frames that the basis has not seen, as those in use will be.
    energies, squares = [], []
    for held in np.array_split(np.arange(len(changes)), FOLDS):
        model = _fit(ring, physics, np.delete(changes, held, axis=0), weights)
        u = model.residual(changes[held] * model.weights)
        energies.append(model.energies(u))
        squares.append((u**2).mean(axis=1))
    model = _fit(ring, physics, changes, weights)
    share = float(np.mean(model.weights**2))
    quiet = max(float(np.median(np.concatenate(squares))), FINEST_NOISE**2 * share / 4)
    return replace(
        model,
        usual=(np.median(np.vstack(energies), axis=0) / quiet).clip(model.usual / 4),
        limits=Limits(quiet=quiet, still=max(STILL_NOISE**2 * share, quiet)),
        reference=recordings[-1][-round(1 / FOLLOW) :].mean(axis=0),
    )
