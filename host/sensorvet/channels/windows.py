"""Float model of c_core/src/channels/window.c: what is kept of a window of samples."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.channels.schema import FAST_BAND


class Window(NamedTuple):
    """`covariances` is by band, `magnitudes` by band and channel, and the rest by channel."""

    length: int
    covariances: Floats
    peak: Floats
    # The longest run of repeated samples.
    flat: Floats
    # Repeated samples at the highest or the lowest value.
    rail: Floats
    swing: Floats
    # (mean |x|)^2 / mean x^2 in the fast band, for the first release's noise limit.
    evenness: Floats
    # mean |x|
    magnitudes: Floats = np.empty(0)
    second_longest_run: Floats = np.empty(0)
    # The run that is still going on at the window's end.
    open_run: Floats = np.empty(0)

    @property
    def screened(self) -> Floats:
        """In the order of a channel's limits."""
        return np.column_stack([self.flat, self.rail, self.swing, self.evenness])


def _runs(values: Floats, carried: float, corner: float) -> tuple[float, float, float, float]:
    """Of one channel: its longest, second longest and last runs, and its repeats at a rail."""
    repeats = np.concatenate([[True], values[1:] == values[:-1], [False]])
    # Each run's first and last sample. The first run is listed even if it has no repeat.
    edges = np.flatnonzero(repeats[1:] != repeats[:-1])
    ends = edges[::2]
    runs = ends - np.append(-carried, edges[1::2])
    second, longest = np.sort(np.append(runs, 0))[-2:]
    levels, last = values[ends], len(values) - 1
    ended = runs * (np.abs(values[np.minimum(ends + 1, last)] - levels) > corner)
    rail = max(ended @ (levels == edge) for edge in (values.max(), values.min()))
    return longest, second, runs[-1] * (ends[-1] == last), rail


def summarize(
    samples: Floats,
    bands: Sequence[int],
    full_scale: Floats | float = np.inf,
    corner: float = 0,
    carried: Floats | float = 0,
) -> Window:
    """Reduce one window, given as one row a sample.

    A band's baseline moves 2^-band of the way to each sample, and what passes saturates at
    `full_scale`. A run counts as a rail only if it ends in a step larger than `corner`. `carried`
    has the repeats that each channel's first sample continues from the window before.
    """
    from scipy.signal import lfilter

    rows = np.ascontiguousarray(samples.T, float)
    limit = np.reshape(full_scale, (-1, 1))
    passed = np.array([lfilter([1, -1], [1, 2.0**-b - 1], rows - rows[:, :1]) for b in bands])
    passed.clip(-limit, limit, out=passed)
    covariances = passed @ passed.transpose(0, 2, 1) / len(samples)
    sizes = np.abs(passed, out=passed)
    magnitudes = sizes.mean(axis=2)
    starts = np.broadcast_to(carried, len(rows))
    longest, second, last, rail = np.transpose(
        [_runs(row, start, corner) for row, start in zip(rows, starts, strict=True)]
    )
    evenness = magnitudes[FAST_BAND] ** 2 / np.maximum(np.diag(covariances[FAST_BAND]), 1e-300)
    peak, swing = sizes.max(axis=(0, 2)), np.ptp(rows, axis=1)
    return Window(
        len(samples), covariances, peak, longest, rail, swing, evenness, magnitudes, second, last
    )


def cut(samples: Floats, length: int) -> list[Floats]:
    return np.split(samples, range(length, len(samples), length))


def summarize_stream(
    samples: Floats,
    length: int,
    bands: Sequence[int],
    full_scale: Floats | float,
    corner: float = 0,
) -> Iterator[Window]:
    """Window after window, with runs carried from each into the next."""
    last, run = np.zeros((2, samples.shape[1]))
    for part in cut(samples, length):
        window = summarize(part, bands, full_scale, corner, (run + 1) * (part[0] == last))
        last, run = part[-1], window.open_run
        yield window
