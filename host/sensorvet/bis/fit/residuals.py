"""Float model of c_core/src/bis/fit/residuals.c and diagnosis.c: why a fit misses a sweep."""

from dataclasses import dataclass

import numpy as np

from sensorvet.arrays import Complexes
from sensorvet.bis.fit.schema import BEND_SIGMAS, JUMP_SIGMAS, NOISE_SIGMAS
from sensorvet.bis.fit.tolerances import Tolerances, allowance
from sensorvet.bis.schema import Reason


@dataclass(frozen=True)
class Residuals:
    """Sizes are shares of |Z|, and places count from the first point that was fitted."""

    rms: float
    noise: float  # the standard deviation on R and on X
    smooth: float  # the part of the RMS that is not noise; only training uses it
    worst_at: int
    jump: float  # the largest between neighbours
    jump_at: int
    jump_shape: Reason  # STEP, OUTLIER, or SECOND_ARC where its neighbours are as large


def summarized(residuals: Complexes) -> Residuals:
    jumps: Complexes = np.pad(np.diff(residuals), 1)
    at = int(np.abs(jumps[1:-1]).argmax()) + 1
    before, jump, after = map(complex, jumps[at - 1 : at + 2])
    shape = Reason.STEP if max(abs(before), abs(after)) < abs(jump) / 2 else Reason.SECOND_ARC
    if min(abs(before + jump), abs(after + jump)) < abs(jump) / 2:
        shape = Reason.OUTLIER
        if abs(before + jump) < abs(after + jump):
            at -= 1
    # One step or outlier spoils up to three of the second differences, by twice the largest.
    bends = np.abs(np.diff(jumps[1:-1]))
    excess = max(float(bends.sum() - 2 * bends.max()), 0.0)
    noise = excess / (BEND_SIGMAS * (len(residuals) - 5))
    sizes = np.abs(residuals)
    rms = np.sqrt(np.mean(sizes**2))
    # Noise cancels in the products of neighbours, and a smooth misfit does not.
    shared = float(np.vdot(residuals[1:], residuals[:-1]).real)
    smooth = np.sqrt(max(shared, 0.0) / len(residuals))
    worst_at = int(sizes.argmax())
    return Residuals(float(rms), float(noise), float(smooth), worst_at, abs(jump), int(at), shape)


def diagnose(left: Residuals, phase: float, tolerances: Tolerances) -> tuple[Reason, int]:
    """Why the sweep is bad and at which point, or JUDGED."""
    jumps = left.jump > max(tolerances.jump + allowance(phase), JUMP_SIGMAS * left.noise)
    is_noisy = left.noise > tolerances.noise
    if jumps and left.jump_shape != Reason.SECOND_ARC:
        return left.jump_shape, left.jump_at
    if is_noisy and left.rms < NOISE_SIGMAS * left.noise:
        return Reason.NOISE, left.worst_at
    if jumps or is_noisy or left.rms > tolerances.misfit + allowance(phase) + left.noise:
        return Reason.SECOND_ARC, left.worst_at
    return Reason.JUDGED, 0
