"""Float model of c_core/src/bis/paper: how far six components stray from the fit in five bands."""

import numpy as np

from sensorvet.arrays import Complexes, Floats, Indices
from sensorvet.bis.analysis import Analysis
from sensorvet.bis.cole import Cole, fit_cole, stride_of
from sensorvet.bis.paper.schema import BANDS, ERROR_BITS
from sensorvet.bis.schema import Reason
from sensorvet.bis.screen import Limits, screen
from sensorvet.bis.sweep import Sweep


def _components(z: Complexes) -> Floats:
    """One row for each `Component`."""
    admittance = np.divide(1, z, out=np.zeros_like(z), where=z != 0)
    return np.array([z.real, z.imag, admittance.real, admittance.imag, np.abs(z), np.angle(z)])


def band_of(frequency_hz: Floats, cole: Cole) -> Indices:
    relative = frequency_hz / cole.fc
    return np.asarray(np.digitize(relative, [1 / 5, 1 / 2, 2]) + (relative > 5))


def band_errors(frequency_hz: Floats, z: Complexes, cole: Cole) -> Floats:
    """The paper's f1 to f31. An empty band gives zeros."""
    step, last = (stride_of(len(z)) + 1) // 2, z[-1]
    frequency_hz, z = frequency_hz[step - 1 :: step], z[step - 1 :: step]
    measured, fitted = _components(z), _components(cole.at(frequency_hz))
    ratios = np.divide(fitted, measured, out=np.ones_like(fitted), where=measured != 0)
    members = band_of(frequency_hz, cole)[:, None] == np.arange(BANDS)
    errors = np.clip(1 - ratios, -(2**ERROR_BITS), 2**ERROR_BITS)
    means = errors @ members / np.maximum(members.sum(axis=0), 1)
    return np.append(means, np.sign(last.imag))


def analyse(sweep: Sweep, limits: Limits) -> Analysis:
    if reason := screen(sweep.impedance, limits):
        return Analysis(reason)
    cole = fit_cole(sweep.frequency_hz, sweep.impedance)
    if cole is None:
        return Analysis(Reason.NO_ARC)
    return Analysis(Reason.JUDGED, cole, band_errors(sweep.frequency_hz, sweep.impedance, cole))
