"""Float model of c_core/src/bis/screen.c, which gives the reasons for each test."""

from dataclasses import dataclass

import numpy as np

from sensorvet.arrays import Complexes, Floats
from sensorvet.bis.cole import level_of
from sensorvet.bis.schema import (
    CAPACITIVE_RATIO,
    COIL_RATIO,
    FIT_RAIL_SHIFT,
    LONG_RAIL_SHIFT,
    LONG_SWEEP_POINTS,
    MIN_POINTS,
    OPEN_RATIO,
    RAIL_EXIT_RATIO,
    RAIL_FLATNESS_BITS,
    RAIL_REACH_DIVISOR,
    SHORTEST_RAIL,
    Reason,
)


@dataclass(frozen=True)
class Limits:
    """The LIMS section, in hertz and ohms. Only `top_hz` comes from the training data."""

    top_hz: float
    short_ohm: float = 0.25
    open_ohm: float = 1e7
    dispersion: float = 0.03
    roughness: float = 0.01
    misfit: float = 0.06


def _has_rail(
    values: Floats, extreme: float, flatness: float, resolution: float, shortest: int
) -> bool:
    off = np.abs(values - extreme)
    at_rail = np.concatenate([[False], off <= flatness, [False]])
    for start, stop in np.flatnonzero(np.diff(at_rail)).reshape(-1, 2):
        reach = max(shortest - 1, min(stop - start, len(values) // RAIL_REACH_DIVISOR))
        beside = off[[max(start - reach, 0), min(stop + reach, len(values)) - 1]]
        spread = max(off[start:stop].max(), resolution)
        if stop - start >= shortest and beside.max() > RAIL_EXIT_RATIO * spread:
            return True
    return False


def _shortest_rail(points: int, fits_delay: bool) -> int:
    if fits_delay:
        return SHORTEST_RAIL + (points >> FIT_RAIL_SHIFT)
    if points < LONG_SWEEP_POINTS:
        return SHORTEST_RAIL
    return SHORTEST_RAIL + 1 + (points >> LONG_RAIL_SHIFT)


def _is_clipped(z: Complexes, level: float, shortest: int) -> bool:
    steps = np.abs(np.diff([z.real, z.imag]))
    resolution = steps[steps > 0].min()
    magnitude = np.abs(z) ** 2 / (2 * level)
    rails = [(values, values.max()) for values in (z.real, -z.real, z.imag, -z.imag)]
    rails.append((magnitude, magnitude[::shortest].max()))
    return any(
        _has_rail(*rail, level / 2**RAIL_FLATNESS_BITS, resolution, shortest) for rail in rails
    )


def _roughness(r: Floats, x: Floats) -> float:
    detour = max(np.abs(np.diff(r)).sum() - np.ptp(r), np.abs(np.diff(x)).sum() - 2 * np.ptp(x))
    return float(detour / (len(r) * max(np.ptp(r), np.ptp(x))))


def screen(z: Complexes, limits: Limits, fits_delay: bool = False) -> Reason:
    r, x = z.real, z.imag
    if len(z) < MIN_POINTS:
        return Reason.SPARSE
    if np.isnan(z).any():
        return Reason.MISSING
    if np.isinf(z).any():
        return Reason.CLIPPED
    if (level := level_of(z)) < limits.short_ohm:
        return Reason.SHORT
    if level > limits.open_ohm or -x.min() > OPEN_RATIO * np.abs(r).max():
        return Reason.OPEN
    if np.ptp(r) / level < limits.dispersion:
        return Reason.INDUCTIVE if COIL_RATIO * x.max() > level else Reason.RESISTOR
    if _roughness(r, x) > limits.roughness:
        return Reason.NOISY
    if x.sum() >= 0 and not (fits_delay and -x.min() > level / CAPACITIVE_RATIO):
        return Reason.INDUCTIVE
    shortest = _shortest_rail(len(z), fits_delay)
    return Reason.CLIPPED if _is_clipped(z, level, shortest) else Reason.JUDGED
