"""Estimating the measurements of bad electrodes from the rest, by the table's own model.

Unlike the kernel, the host can use the sound frames of the whole recording, and solve for all bad
electrodes at once.
"""

import numpy as np

from sensorvet.arrays import Flags, Floats, divided_or_zero
from sensorvet.detection.methods import method_for
from sensorvet.eit.method import EitMethod
from sensorvet.eit.ring import Ring
from sensorvet.table import Table

# Frames this close to the calibration's, in the median, are of the same set-up.
SAME_SETUP = 0.2


def _reference(frames: Floats, sound: Flags, calibration: Floats | None) -> Floats:
    if sound.any():
        return np.asarray(frames[sound].mean(axis=0))
    typical = np.median(np.nan_to_num(frames, posinf=0, neginf=0), axis=0)
    if calibration is None:
        return np.asarray(typical)
    near = np.abs(typical - calibration) <= SAME_SETUP * np.abs(calibration)
    return calibration if near.mean() > 0.5 else typical


def repaired(
    table: Table,
    ring: Ring,
    frames: Floats,
    bad: Flags,
    calibration: Floats | None,
    judged: Flags | bool = True,
) -> Floats:
    """`bad` is by frame and electrode, and `calibration` is the table's reference frame. Only
    `judged` frames can serve as the reference."""
    method: EitMethod = method_for(table)
    weights = method.weights
    values, width = ring.resized(frames, len(weights)), len(weights)
    lost = bad @ ring.members(width) | ~np.isfinite(values)
    if calibration is not None:
        calibration = ring.resized(calibration[None], width)[0]
    sound = np.asarray(~lost.any(axis=1) & judged)
    reference = _reference(values, sound, calibration)
    gains = divided_or_zero(weights, reference)
    changes = gains * np.where(lost, 0, values - reference)
    precision = method.precision(changes[sound])
    # y[S] = -inv(P[S,S]) P[S,rest] y[rest], for the frames that have lost the same measurements S.
    for own in np.unique(lost[bad.any(axis=1)], axis=0):
        rows = np.flatnonzero((lost == own).all(axis=1))
        pull = precision[own] @ changes[rows].T
        changes[np.ix_(rows, own)] = -np.linalg.lstsq(precision[np.ix_(own, own)], pull)[0].T
    estimates = reference + divided_or_zero(changes, gains)
    # The model says nothing of a measurement near zero.
    is_modelled = ring.resized(weights[None], frames.shape[1]) > 0
    replaced = bad @ ring.members(frames.shape[1]) & is_modelled
    return np.where(replaced, ring.resized(estimates, frames.shape[1]), frames)
