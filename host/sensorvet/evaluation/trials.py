"""What a table is tried on. A detector's `faults` module makes trials, and its judge runs them.

The figures depend on the order in which faults draw from their generator, so a new fault changes
those of every fault that draws after it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats

UNTOUCHED = "untouched"


class Trial(NamedTuple):
    """One run of the kernel, from a fresh start."""

    # What was done to the samples. Trials of one condition are counted together.
    condition: str
    samples: Floats
    # The sensors that should be named.
    bad: Sequence[int] = ()
    # The units, such as windows, whose outcomes count. The others only lead up to them.
    counted: slice | Flags = slice(None)
    # Samples for a verdict, if not the table's own.
    window: int | None = None
    # Asks for the float model's outcomes too, of a judge that otherwise saves the time.
    with_float: bool = False


def injected(sound: Floats, faulty: Floats, where: slice | Flags) -> Floats:
    """A copy of `sound` that is as `faulty` in some rows, or in some values."""
    samples = sound.copy()
    samples[where] = faulty[where]
    return samples


def with_gain(samples: Floats, sensor: int, gain: float) -> Floats:
    return np.asarray(samples * np.where(np.arange(samples.shape[1]) == sensor, gain, 1))
