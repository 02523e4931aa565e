"""Fitting the default method: to the physics, and then to any known-good frames."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.eit.adaptive.coefficients import LARGEST_ELEMENT, HeadStart, Limits
from sensorvet.eit.adaptive.model import AdaptiveModel
from sensorvet.eit.adaptive.stream import Stream
from sensorvet.eit.method import EitTrainer
from sensorvet.eit.ring import Ring
from sensorvet.eit.sensitivity import Physics, near_zero

# The prior's variance over that of the noise. A body is no disc, so it is trusted little.
PRIOR_TO_NOISE = 4.0
BASIS_ROWS_PER_ELECTRODE = 1.5
LEAVE_OUT_ROWS = 12
MOST_DIRECTIONS = 6
# A small ring has too few measurements to spend many on its basis and its directions.
MEASUREMENTS_PER_BASIS_ROW = 3
MEASUREMENTS_PER_DIRECTION = 12
# The limits suit an electrode with this many measurements, or more.
USUAL_SHARE = 26
# The method forgets what is older than this many frames.
CALIBRATION_FRAMES = 400
# The next recording's noise differs a little, so a calibration counts for only this many frames.
LONGEST_HEAD_START = 64


def leave_out_factors(ring: Ring, basis: Floats, rows: int) -> Floats:
    """For each electrode, the strongest rows of L, such that I + L'L = inv(P[S,S]).

    If B[:,S] = U s V', then P[S,S] = I - V s^2 V', and so L = s / sqrt(1 - s^2) V'.
    """
    factors = []
    for own in ring.members(basis.shape[1]):
        _, overlap, directions = np.linalg.svd(basis[:, own], full_matrices=False)
        factors.append(((overlap / np.sqrt(1 - overlap**2))[:, None] * directions)[:rows])
    return np.array(factors)


def _limits(ring: Ring, width: int) -> Limits:
    """The mean of fewer measurements scatters more, so a small ring has wider noise limits."""
    usual, wider = Limits(), np.sqrt(max(USUAL_SHARE / ring.members(width)[0].sum(), 1))
    one_frame, many = (1 + (usual.noise * factor - 1) * wider for factor in (1, usual.window))
    return usual._replace(noise=float(one_frame), window=float(many / one_frame))


def from_physics(ring: Ring, physics: Physics, width: int) -> AdaptiveModel:
    """A model with no calibration, for frames of `width` values.

    For a prior V s V', the precision inv(I + V s V') is I - B'B with B = sqrt(s / (1 + s)) V'.
    """
    kept = ring.kept(width)
    weights = ((physics.voltages > 0) & ~near_zero(ring))[kept].astype(float)
    prior = physics.prior[np.ix_(kept, kept)] * np.outer(weights, weights)
    strengths, shapes = np.linalg.eigh(PRIOR_TO_NOISE * prior / np.diag(prior).mean())
    rank = int(min(BASIS_ROWS_PER_ELECTRODE * ring.electrodes, width / MEASUREMENTS_PER_BASIS_ROW))
    strengths, shapes = strengths[::-1][:rank].clip(0), shapes.T[::-1][:rank]
    basis = np.sqrt(strengths / (1 + strengths))[:, None] * shapes
    factors = leave_out_factors(ring, basis, LEAVE_OUT_ROWS)
    count = min(MOST_DIRECTIONS, width // MEASUREMENTS_PER_DIRECTION)
    directions = shapes[:count].clip(-LARGEST_ELEMENT, LARGEST_ELEMENT)
    return AdaptiveModel(ring, weights, basis, factors, directions, _limits(ring, width))


def calibrated(model: AdaptiveModel, frames: Floats) -> AdaptiveModel:
    """The model, with what the method learns from these frames as its head start."""
    stream = Stream(model)
    for frame in frames[-CALIBRATION_FRAMES:]:
        stream.push(frame)
    learner = stream.learner
    # A set-up that changed in the last frames leaves too little to start from.
    usable = learner.frames if learner.frames >= model.limits.learning_frames else 0
    start = HeadStart(min(usable, LONGEST_HEAD_START), learner.noise, learner.powers)
    return replace(model, directions=learner.directions, reference=frames[-1], head_start=start)


class AdaptiveTrainer(EitTrainer):
    def fit(
        self, ring: Ring, physics: Physics, recordings: Sequence[Floats], width: int
    ) -> AdaptiveModel:
        model = from_physics(ring, physics, width)
        return calibrated(model, recordings[-1]) if recordings else model
