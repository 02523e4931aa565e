"""Float model of c_core/src/bis/fit: least squares for Cole tissue behind a delay."""

from dataclasses import dataclass

import numpy as np

from sensorvet.arrays import Complexes, Floats
from sensorvet.bis.cole import Cole
from sensorvet.bis.fit import schema
from sensorvet.bis.fit.schema import (
    COARSE_STEPS,
    CONVERGED,
    FEWEST_BINS,
    LARGEST_PHASE,
    MOST_BINS,
    MOST_STEPS,
    RIDGE,
    STEPS_TO_HOLD,
    Parameter,
)
from sensorvet.bis.fit.tolerances import Tolerances
from sensorvet.bis.schema import FARTHEST_POINT, SHARE_BITS, TAIL_REACH

LARGEST_RESIDUAL = 2 ** (schema.RESIDUAL_BITS - SHARE_BITS)
# The kernels' is a little higher.
HIGHEST_ALPHA = 1.1
# From what the derivatives are by, to the parameters.
FACTORS = np.array([*[1 / np.log(2)] * 3, 1 / 4, 1])


@dataclass(frozen=True)
class Bins:
    """The means of runs of neighbouring points."""

    octaves: Floats  # from the top frequency, so at most 0
    impedance: Complexes


@dataclass(frozen=True)
class Fit:
    cole: Cole
    delay_s: float
    phase: float  # radians by which the delay turns the top point
    delay_held: bool
    first_bin: int  # those below it are polarised


def binned(frequency_hz: Floats, z: Complexes) -> Bins:
    """From the top down, each bin takes the points within 1/24 of the sweep's span."""
    octaves = np.log2(frequency_hz / frequency_hz[-1])
    firsts = np.searchsorted(octaves, octaves + octaves[0] / MOST_BINS)
    edges = [len(z)]
    while edges[0]:
        edges.insert(0, int(firsts[edges[0] - 1]))
    starts, sizes = edges[:-1], np.diff(edges)
    means = np.asarray(np.add.reduceat(z, starts) / sizes, complex)
    return Bins(np.add.reduceat(octaves, starts) / sizes, means)


def _first_guess(octaves: Floats, z: Complexes) -> Floats:
    """log2 Rinf, log2 (R0 - Rinf), log2 fc over the top frequency, and alpha."""
    first, last = z.real[0], max(z.real[-1], z.real[0] / 2**schema.LEAST_LAST_SHIFT)
    middle = octaves[np.argmax(z.real <= (first + last) / 2)]
    return np.array(
        [
            np.log2(max(last + z.imag[-1], last / 2**schema.LEAST_RINF_SHIFT)),
            np.log2(max(first - last, first / 2**schema.LEAST_FALL_SHIFT))
            + schema.SPREAD_OVER_FALL,
            middle,
            schema.FIRST_ALPHA,
        ]
    )


def _linearized(parameters: Floats, octaves: Floats, z: Complexes) -> tuple[Complexes, Complexes]:
    """Each point's relative residual, and the model's derivatives there, one row a parameter.

    They are by the natural logarithms, by 4 alpha, and by the phase.
    """
    log2_rinf, log2_spread, log2_fc, alpha, phase = parameters
    log_s = (octaves - log2_fc) * np.log(2) + 0.5j * np.pi
    dispersion = 1 / (1 + np.exp(alpha * log_s))
    rinf, arc = 2**log2_rinf, 2**log2_spread * dispersion
    weight = 1 / np.maximum(np.abs(z), np.abs(rinf + arc))
    bend = arc * (1 - dispersion)
    turn = -1j * 2**octaves * (rinf + arc)
    derivatives = np.array([np.full_like(arc, rinf), arc, bend * alpha, -bend * log_s / 4, turn])
    left = z * np.exp(1j * phase * 2**octaves) - rinf - arc
    return _limited(left * weight), derivatives * weight


def valley(bins: Bins) -> int:
    """Where polarisation, which falls with frequency, gives way to the arc; 0 without any."""
    z = bins.impedance
    lowest = int(np.argmax(np.append(np.diff(z.imag) <= 0, True)))
    is_deep = z.imag[lowest] - z.imag[0] > z.real[0] / 2**schema.VALLEY_BITS
    return lowest if is_deep and 2 <= lowest <= len(z) - FEWEST_BINS else 0


def _polarised_run(residuals: Complexes, limit: float) -> int:
    """How many of the lowest bins are more capacitive than the fit, if clearly so."""
    first, second = residuals[:2]
    if -first.imag <= max(limit, abs(first.real)) or -second.imag <= limit / 2:
        return 0
    return int(np.argmax(np.append(residuals.imag >= 0, True)))


def _limited(residuals: Complexes) -> Complexes:
    """No gross fault may lead the fit."""
    return residuals.view(float).clip(-LARGEST_RESIDUAL, LARGEST_RESIDUAL).view(complex)


def _step(residuals: Complexes, derivatives: Complexes) -> Floats:
    """It is 0 for the last parameters if they have no derivatives."""
    rows = derivatives.view(float)
    step = np.linalg.solve(rows @ rows.T + RIDGE * np.eye(len(rows)), rows @ residuals.view(float))
    return np.pad(step, (0, len(Parameter) - len(step)))


def fit_bins(bins: Bins, first: int, top_hz: float, tolerances: Tolerances) -> Fit:
    """Fit the bins from `first` up, leave out more if they are polarised, then settle the delay."""
    usual = tolerances.usual_phase(top_hz)
    is_short, is_held = top_hz < tolerances.free_delay_hz, False
    parameters = np.append(_first_guess(bins.octaves[first:], bins.impedance[first:]), usual)
    level = np.log2(np.abs(bins.impedance[first:].real).max())
    lowest = [
        *[level + schema.LOWEST_OHM] * 2,
        schema.LOWEST_FC,
        schema.LOWEST_ALPHA,
        -LARGEST_PHASE,
    ]
    highest = [*[level + schema.HIGHEST_OHM] * 2, schema.HIGHEST_FC, HIGHEST_ALPHA, LARGEST_PHASE]
    for steps_left in reversed(range(MOST_STEPS)):
        is_coarse = steps_left >= MOST_STEPS - COARSE_STEPS
        taken = slice(first, None, 2 if is_coarse else 1)
        residuals, derivatives = _linearized(parameters, bins.octaves[taken], bins.impedance[taken])
        step = _step(residuals, derivatives[: Parameter.PHASE] if is_held else derivatives)
        # Where Rinf is 0 its logarithm falls for ever, which must not hold the others back.
        step[Parameter.LOG2_RINF] = step[Parameter.LOG2_RINF].clip(-0.999, 0.999)
        largest = np.abs(step).max()
        # It is halved until no part of it reaches 1.
        step /= 2 ** max(np.frexp(largest)[1], 0)
        parameters = np.clip(parameters + step * FACTORS, lowest, highest)
        has_converged = largest < CONVERGED and not is_coarse
        if has_converged and steps_left > STEPS_TO_HOLD:
            run = _polarised_run(residuals, max(tolerances.misfit, tolerances.noise))
            arc_from = parameters[Parameter.LOG2_FC_HZ] - schema.POLARISED_OCTAVES
            below_arc = int(np.searchsorted(bins.octaves, arc_from))
            if (cut := min(first + run, below_arc, len(bins.octaves) - FEWEST_BINS)) > first + 1:
                first = cut
                continue
        if is_short and (has_converged or steps_left == STEPS_TO_HOLD):
            rms = np.sqrt(np.sum(np.abs(residuals) ** 2) / schema.TYPICAL_BINS)
            doubtful = 2e-9 * np.pi * top_hz * tolerances.doubtful_delay_ns
            doubt = max(doubtful, schema.DELAY_SIGMAS * rms)
            is_short, is_held = False, bool(abs(parameters[Parameter.PHASE] - usual) <= doubt)
            if is_held:
                parameters[Parameter.PHASE] = usual
                continue
        if has_converged:
            break
    log2_rinf, log2_spread, log2_fc, alpha, phase = parameters.tolist()
    cole = Cole(2**log2_rinf + 2**log2_spread, 2**log2_rinf, top_hz * 2**log2_fc, alpha)
    return Fit(cole, phase / (2 * np.pi * top_hz), phase, is_held, first)


def tail_trend(octaves: Floats, z: Complexes, cole: Cole) -> Floats | None:
    """-X and the slopes of -X and R at the top, in heights of the arc. None for too few bins."""
    taken = max(int(np.count_nonzero(octaves[-FEWEST_BINS:] >= -TAIL_REACH)), 3)
    if octaves[-taken] < -FARTHEST_POINT:
        return None
    height = (cole.r0 - cole.rinf) / 2 * np.tan(cole.alpha * np.pi / 4)
    values = (np.column_stack([-z.imag, z.real - z.real[-1]]) / height).clip(-4, 4)
    _, slopes, (top, _) = np.linalg.pinv(np.vander(octaves[-taken:], 3)) @ values[-taken:]
    return np.array([top, *slopes])


def residuals_of(cole: Cole, delay_s: float, frequency_hz: Floats, z: Complexes) -> Complexes:
    """What is left of each point, as a share of |Z|, with delay and tissue taken out."""
    tissue = cole.at(frequency_hz)
    left = z * np.exp(2j * np.pi * frequency_hz * delay_s) - tissue
    return _limited(left / np.maximum(np.abs(z), np.abs(tissue)))
