"""Inputs for the paths that only the fit has."""

import numpy as np

from sensorvet.arrays import Words
from sensorvet.bis.cole import Cole
from sensorvet.bis.schema import MIN_POINTS
from sensorvet.bis.simulation import DISTURBANCES, Setup, disturb, draw_setup
from sensorvet.bis.sweep import Sweep
from sensorvet.bis.words import encode


def disturbed(rng: np.random.Generator) -> list[Words]:
    """Each disturbance on a whole sweep and on a short one, with a slight or a long delay."""
    blocks = []
    for name in DISTURBANCES:
        for low, high, delay in ((3e3, 1e6, 1e-8), (300, 1e5, 0), (1e3, 2e5, 1e-7)):
            frequency = np.geomspace(low, high, int(rng.integers(24, 80)))
            z = Setup(draw_setup("clean", rng).tissue, delay=delay).measure(frequency)
            blocks.append(encode(Sweep(frequency, disturb(name, frequency, z, rng))))
    return blocks


def short_with_a_step(top_hz: float) -> Words:
    frequency = np.geomspace(top_hz / 100, top_hz, MIN_POINTS)
    z = Setup(Cole(600, 400, top_hz / 20, 0.7), delay=0.01 / top_hz).measure(frequency)
    return encode(Sweep(frequency, z * np.where(frequency > top_hz / 5, 1.05, 1)))
