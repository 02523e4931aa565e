"""The synthetic fault that `evaluate bis` puts into real sweeps."""

import numpy as np

from sensorvet.arrays import Complexes

STEP = 0.03


def with_steps(ohms: Complexes, rng: np.random.Generator) -> Complexes:
    """Each row is a sweep, which steps up or down by STEP between any two of its points."""
    sweeps, points = ohms.shape
    moved = np.arange(points) >= rng.integers(1, points, (sweeps, 1))
    return np.asarray(ohms * (1 + moved * rng.choice([-STEP, STEP], (sweeps, 1))))
