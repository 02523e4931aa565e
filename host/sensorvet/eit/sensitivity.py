"""What conductivity changes can do to a frame: the sensitivity matrix, and the prior from it."""

from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Complexes, Floats
from sensorvet.eit.ring import Ring
from sensorvet.errors import InputError

# In radii. The field of a point electrode is singular, so pixels keep clear of the rim.
REACH = 0.9
SMOOTHNESS = 0.05
PIXELS_ACROSS = 36
# A voltage this far below the typical one is a null of the pattern, and has no relative change.
NULL = 0.02


class Physics(NamedTuple):
    """For a full frame. `prior` is the covariance of v / v0 - 1, with a mean variance of 1."""

    prior: Floats
    voltages: Floats
    symmetric: bool


def _electrodes(ring: Ring) -> Complexes:
    places = np.exp(2j * np.pi * np.arange(ring.electrodes) / ring.electrodes)
    return np.asarray(places[ring.quads.T])


def disc_voltages(ring: Ring) -> Floats:
    """For a unit current through a unit disc of unit conductivity."""
    a, b, c, d = _electrodes(ring)
    return np.asarray(np.log(np.abs((c - b) * (d - a) / (c - a) / (d - b))) / np.pi)


def disc_sensitivity(ring: Ring, points: Complexes) -> Floats:
    """dV / dsigma per unit area: minus the product of the drive and the lead field."""
    a, b, c, d = 1 / (points - _electrodes(ring)[..., None]) / np.pi
    return np.asarray(-((a - b) * np.conj(c - d)).real)


def _physics(sensitivity: Floats, voltages: Floats, symmetric: bool) -> Physics:
    size = np.abs(voltages)
    usable = size > NULL * np.median(size)
    relative = sensitivity * (usable / np.where(usable, voltages, 1))[:, None]
    prior = relative @ relative.T
    return Physics(prior / np.diag(prior).mean(), size * usable, symmetric)


def disc(ring: Ring) -> Physics:
    # Pixels on circles, a whole number for each electrode, keep the ring's symmetry exact.
    spacing = 2 / PIXELS_ACROSS
    circles, areas = [], []
    for radius in np.arange(spacing / 2, REACH, spacing):
        count = ring.electrodes * int(np.ceil(2 * np.pi * radius / spacing / ring.electrodes))
        circles.append(radius * np.exp(2j * np.pi * (np.arange(count) + 0.5) / count))
        areas.append(np.full(count, radius / count))
    points, area = np.concatenate(circles), np.concatenate(areas)
    blobs = np.exp(-((np.abs(points[:, None] - points) / SMOOTHNESS) ** 2)) * np.sqrt(area)
    return _physics((disc_sensitivity(ring, points) * area) @ blobs, disc_voltages(ring), True)


def from_jacobian(jacobian: Floats) -> Physics:
    """One row a measurement of a full frame, normalized or not, and one column an element."""
    # Doubling every conductivity halves every voltage, so a row's sum is its voltage.
    voltages = -jacobian.sum(axis=1)
    if not np.isfinite(jacobian).all() or not np.median(np.abs(voltages)):
        raise InputError("the Jacobian must be finite, and cover the whole body")
    return _physics(jacobian, voltages, False)
