"""The case that the demo shows."""

import numpy as np

from sensorvet.detection.demonstration import Demonstration
from sensorvet.eit.ring import Ring
from sensorvet.eit.simulation import detached, simulate, with_noise
from sensorvet.eit.training import train


def prepare() -> Demonstration:
    frames, rng = simulate(frames=80, seed=2), np.random.default_rng(0)
    frames[20:40] = with_noise(Ring(), frames, [4], 5, rng)[20:40]
    frames[60:] = detached(Ring(), frames, 11, rng)[60:]
    story = "EIT: electrode 5 is noisy in frames 20 to 39, and 12 comes off at frame 60"
    return Demonstration(train(simulate(seed=1)), frames, story)
