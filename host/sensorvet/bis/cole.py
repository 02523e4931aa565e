"""The Cole model and the float model of c_core/src/bis/circle_fit.c."""

from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Complexes, Floats
from sensorvet.bis.schema import (
    CIRCLE_FC_REACH,
    CIRCLE_HIGHEST_ALPHA,
    CIRCLE_LEVEL_RATIO,
    CIRCLE_LOWEST_ALPHA,
    COLLINEAR_BITS,
    LEVEL_BITS,
    SAMPLED_POINTS,
)


class Cole(NamedTuple):
    r0: float
    rinf: float
    fc: float
    alpha: float

    def at(self, frequency_hz: Floats) -> Complexes:
        dispersion = 1 + (1j * frequency_hz / self.fc) ** self.alpha
        return np.asarray(self.rinf + (self.r0 - self.rinf) / dispersion)


def stride_of(count: int) -> int:
    """The fit works on strides of points, and no more than SAMPLED_POINTS of them."""
    return 1 << ((count - 1) // SAMPLED_POINTS).bit_length()


def sampled(count: int) -> slice:
    return slice(stride_of(count) // 2, None, stride_of(count))


def level_of(z: Complexes) -> float:
    return float(max(np.abs(z.real).max(), np.abs(z.imag).max()))


def fit_plane(a: Floats, b: Floats, y: Floats) -> Floats | None:
    """Offset and slopes of y on a and b, or None if the points (a, b) lie nearly on a line."""
    if len(a) < 3:
        return None
    centred = np.array([a - a.mean(), b - b.mean()])
    (aa, ab), (_, bb) = moments = centred @ centred.T
    if aa * bb - ab * ab <= aa * bb / 2**COLLINEAR_BITS:
        return None
    slopes = np.linalg.solve(moments, centred @ y)
    return np.array([y.mean() - slopes @ [a.mean(), b.mean()], *slopes])


def fit_cole(frequency_hz: Floats, z: Complexes) -> Cole | None:
    """An algebraic circle gives R0, Rinf and alpha; each point then gives an estimate of fc."""
    stride = stride_of(len(z))
    firsts = np.minimum(np.arange(0, len(z), stride), len(z) - stride)
    strides = z[firsts[:, None] + np.arange(stride)]
    plane = fit_plane(*np.mean([strides.real, strides.imag, np.abs(strides) ** 2], axis=2))
    if plane is None:
        return None
    centre, depression = plane[1:] / 2
    if (half_chord_squared := plane[0] + centre**2) <= 0:
        return None
    half_chord = np.sqrt(half_chord_squared)
    r0, rinf = centre + half_chord, centre - half_chord
    alpha = np.arctan2(half_chord, depression) / (np.pi / 2)
    if max(r0, -rinf) > CIRCLE_LEVEL_RATIO * level_of(z):
        return None
    if not CIRCLE_LOWEST_ALPHA <= alpha <= CIRCLE_HIGHEST_ALPHA:
        return None
    octaves, picked = np.log2(frequency_hz), sampled(len(z))
    distances = np.maximum(np.abs([r0 - z, z - rinf]), level_of(z) / 2**LEVEL_BITS)
    log2_fc = np.mean((octaves - np.log2(distances[0] / distances[1]) / alpha)[picked])
    if not octaves[0] - CIRCLE_FC_REACH <= log2_fc <= octaves[-1] + CIRCLE_FC_REACH:
        return None
    return Cole(float(r0), float(rinf), float(2**log2_fc), float(alpha))
