"""The synthetic faults that `evaluate arma` puts into a channel."""

from collections.abc import Iterator

import numpy as np

from sensorvet.arma.model import Model
from sensorvet.arma.simulation import FAULTS, GAINS, fault_length, with_fault
from sensorvet.arrays import Floats
from sensorvet.evaluation.trials import UNTOUCHED, Trial


def in_each_segment(
    sound: Floats, model: Model, rate_hz: float, places: int, rng: np.random.Generator
) -> Iterator[Trial]:
    """Each fault at so many `places` in each whole segment. A trial ends with the last segment
    that may catch its fault."""
    length = model.segment
    whole = len(sound) // length
    yield Trial(UNTOUCHED, sound, counted=slice(whole))
    for fault in FAULTS:
        for segment in np.repeat(range(whole), places).tolist():
            start, stop = segment * length, (segment + 1) * length
            # The fault starts once the predictor has settled, and ends within the segment.
            earliest = start + 2 * model.process.settling
            latest = stop - fault_length(fault, rate_hz) - 2
            at = int(rng.integers(min(earliest, latest - 1), latest))
            faulty = with_fault(sound[:stop], fault, at, model.peak, rate_hz, rng)
            yield Trial(fault, faulty, counted=slice(segment, None))
    for fault in GAINS:
        for segment in np.repeat(range(whole - 1), places).tolist():
            at = int((segment + rng.uniform(0.25, 0.75)) * length)
            faulty = with_fault(sound[: (segment + 2) * length], fault, at, 0, rate_hz, rng)
            yield Trial(fault, faulty, counted=slice(segment, None))
