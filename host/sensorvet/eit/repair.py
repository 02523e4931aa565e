"""Estimating the measurements of bad electrodes from the rest, by the table's own model.

The kernel's estimates build on its earlier ones, so in a long fault their rounding adds up. These
are solved afresh for each frame.
"""

import numpy as np

from sensorvet.arrays import Flags, Floats, divided_or_zero
from sensorvet.eit.quantizer import WEIGHT_BITS
from sensorvet.eit.ring import Ring
from sensorvet.table import Table

# Frames this close to the calibration's, in the median, are of the same set-up.
SAME_SETUP = 0.2


def _model(table: Table) -> tuple[Floats, Floats]:
    """The weights, and the precision of the weighted changes."""
    if table.method == "paper":
        precision = table.matrices("PREC")[0]
        return np.ones(len(precision)), precision
    basis, weights = table.matrices("BASE")[0], np.frombuffer(table.sections["WGHT"], "<i2")
    return weights / 2**WEIGHT_BITS, np.eye(len(weights)) - basis.T @ basis


def _reference(frames: Floats, sound: Flags, calibration: Floats | None) -> Floats:
    if sound.any():
        return np.asarray(frames[sound].mean(axis=0))
    typical = np.median(np.nan_to_num(frames, posinf=0, neginf=0), axis=0)
    if calibration is None:
        return np.asarray(typical)
    near = np.abs(typical - calibration) <= SAME_SETUP * np.abs(calibration)
    return calibration if near.mean() > 0.5 else typical


def repaired(
    table: Table, ring: Ring, frames: Floats, bad: Flags, calibration: Floats | None
) -> Floats:
    """`bad` is by frame and electrode, and `calibration` is the table's reference frame."""
    weights, precision = _model(table)
    values, width = ring.resized(frames, len(weights)), len(weights)
    lost = bad @ ring.members(width) | ~np.isfinite(values)
    if calibration is not None:
        calibration = ring.resized(calibration[None], width)[0]
    reference = _reference(values, lost.sum(axis=1) == 0, calibration)
    gains = divided_or_zero(weights, reference)
    changes = gains * np.where(lost, 0, values - reference)
    for own in np.unique(lost[bad.any(axis=1)], axis=0):
        rows = np.flatnonzero((lost == own).all(axis=1))
        pull = precision[own] @ changes[rows].T
        changes[np.ix_(rows, own)] = -np.linalg.lstsq(precision[np.ix_(own, own)], pull)[0].T
    estimates = reference + divided_or_zero(changes, gains)
    replaced = bad @ ring.members(frames.shape[1])
    return np.where(replaced, ring.resized(estimates, frames.shape[1]), frames)
