"""Float model of c_core/src/channels/window.c."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats

SHORTEST = 16
LONGEST = 65536


class Window(NamedTuple):
    """All but `covariances`, which is by band, are by channel."""

    length: int
    covariances: Floats
    peak: Floats
    flat: Floats
    rail: Floats
    swing: Floats
    evenness: Floats

    @property
    def screened(self) -> Floats:
        """In the order of a channel's limits."""
        return np.column_stack([self.flat, self.rail, self.swing, self.evenness])


def _longest_runs(repeats: Floats) -> Floats:
    counts = np.cumsum(repeats, axis=0)
    return np.asarray(
        (counts - np.maximum.accumulate(counts * (1 - repeats))).max(axis=0, initial=0)
    )


def summarize(samples: Floats, bands: Sequence[int], full_scale: Floats | float = np.inf) -> Window:
    """A band's baseline moves 2^-band of the way to each sample."""
    from scipy.signal import lfilter

    passed = np.array(
        [lfilter([1, -1], [1, 2.0**-band - 1], samples - samples[0], axis=0) for band in bands]
    )
    passed = passed.clip(-full_scale, full_scale)
    covariances = passed.transpose(0, 2, 1) @ passed / len(samples)
    repeats = (np.diff(samples, axis=0) == 0).astype(float)
    ended = repeats * (np.cumsum(1 - repeats[::-1], axis=0)[::-1] > 0)
    rails = [
        (ended * (samples[1:] == edge)).sum(axis=0) for edge in (samples.max(0), samples.min(0))
    ]
    evenness = np.abs(passed[0]).mean(axis=0) ** 2 / np.maximum(np.diag(covariances[0]), 1e-300)
    return Window(
        len(samples),
        covariances,
        np.abs(passed).max(axis=(0, 1)),
        _longest_runs(repeats),
        np.max(rails, axis=0),
        np.ptp(samples, axis=0),
        evenness,
    )


def cut(samples: Floats, length: int) -> list[Floats]:
    return np.split(samples, range(length, len(samples), length))
