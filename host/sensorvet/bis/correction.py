"""Estimating and removing the stray capacitance behind types A to C."""

from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.bis.cole import Cole
from sensorvet.bis.features import points_up_to
from sensorvet.bis.sweep import Sweep
from sensorvet.errors import InputError

CAPACITIVE = ("A", "B", "C")


class Correction(NamedTuple):
    capacitance: float  # farad
    cole: Cole
    sweep: Sweep


def correct(sweep: Sweep, top_hz: float | None = None) -> Correction:
    """Fit Cole tissue in parallel with a capacitor, and subtract the capacitor's admittance.

    The fit takes the points that reach `top_hz`, as the default method does, or else all.
    """
    from scipy.optimize import least_squares

    judged = slice(points_up_to(sweep.frequency_hz, top_hz) if top_hz else None)
    frequency, z = sweep.frequency_hz[judged], sweep.impedance[judged]
    if not np.all(np.isfinite(z) & (z != 0)):
        raise InputError("a sweep with missing, infinite or zero readings cannot be corrected")
    # Every unknown is scaled to about 1.
    ohm = float(np.abs(z).max())
    farad = 1 / (2 * np.pi * frequency[-1] * ohm)
    s = 2j * np.pi * frequency

    def tissue(guess: Floats) -> Cole:
        r0, rinf, log_fc, alpha = guess[:4].tolist()
        return Cole(r0 * ohm, rinf * ohm, float(np.exp(log_fc)), alpha)

    def residuals(guess: Floats) -> Floats:
        modelled = 1 / (1 / tissue(guess).at(frequency) + s * guess[4] * farad)
        return np.asarray(modelled / z - 1).view(float)

    halfway = np.abs(z.real - (z.real[0] + z.real[-1]) / 2).argmin()
    start = [1, np.clip(z.real[-1] / ohm, 0.1, 0.9), np.log(frequency[halfway]), 0.7, 0.05]
    low, high = np.log(frequency[[0, -1]])
    bounds = ([1e-3, 0, low - 5, 0.1, 0], [100, 2, high + 5, 1.1, 100])
    best = least_squares(residuals, np.array(start), bounds=bounds).x
    capacitance = float(best[4] * farad)
    whole = sweep.impedance
    with np.errstate(invalid="ignore"):
        freed = whole / (1 - 2j * np.pi * sweep.frequency_hz * capacitance * whole)
    corrected = Sweep(sweep.frequency_hz, np.asarray(freed, complex), sweep.name)
    return Correction(capacitance, tissue(best), corrected)
