"""How a channel's values become counts, and how much of the kernel's range they take up."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from sensorvet.arma.process import innovations
from sensorvet.arma.schema import SAMPLE_LIMIT
from sensorvet.detection.streams import input_meta, scales_of
from sensorvet.recordings.signals import Signals
from sensorvet.table.fixed_point import input_exponent

# The range for drift is as wide as it can be while the kernel still has this many steps to the
# signal's RMS noise, or to its resolution.
STEPS_IN_THE_NOISE, STEPS_IN_THE_RESOLUTION = 12, 4
SAMPLES_FOR_THE_NOISE = 20_000


class Scaling(NamedTuple):
    """In the recording's unit; the first four are as in `Model`."""

    peak: float
    mean: float
    reach: float
    room: float
    # The least difference between two readings.
    resolution: float
    # Counts are values times this.
    scale: float
    # For the table.
    meta: dict[str, Any]


def choose_scaling(recordings: Sequence[Signals], may_drift: bool) -> Scaling:
    """For recordings of one channel that varies."""
    samples, meta = [each.samples[:, 0] for each in recordings], input_meta(recordings)
    whole, room = np.concatenate(samples), 0.0
    peak, resolution = float(np.abs(whole).max()), float(np.diff(np.unique(whole)).min())
    if may_drift:
        heads = [(each[:SAMPLES_FOR_THE_NOISE] - each.mean()) / peak for each in samples]
        noise = peak * float(np.concatenate([innovations(each) for each in heads]).std())
        step = max(noise / STEPS_IN_THE_NOISE, resolution / STEPS_IN_THE_RESOLUTION)
        room = step * SAMPLE_LIMIT
        (exponent,) = meta["input"]["exponents"]
        # Readings that are counts already stay so. Others leave the whole range room in 24 bits.
        if exponent or (whole % 1).any():
            widest = input_exponent(whole, peak + 2 * room, 1, whole_numbers=False)
            meta["input"]["exponents"] = [min(exponent, widest)]
    scale = float(scales_of(meta)[0])
    mean = float(np.rint(whole.mean() * scale) / scale)
    return Scaling(peak, mean, float(np.abs(whole - mean).max()), room, resolution, scale, meta)
