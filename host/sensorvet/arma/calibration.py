"""Learning a signal's cycle and limits from known-good recordings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensorvet.arma.model import NEVER, TICK, Cycle, Limits, Model, Survey
from sensorvet.arrays import Flags, Floats

FEWEST_STRIDES = 5
# A signal is cyclic if half of its strides are this close to the median, for its length.
REGULARITY = 0.15
# In the largest error of the calibration.
BANDS = (1.0, 2.0, 3.0)


def find_cycle(signals: Sequence[Floats]) -> Cycle:
    """For normalized signals."""
    low, high = np.percentile(np.concatenate(signals), [5, 95])
    cycle = Cycle(low + 0.3 * (high - low), low + 0.15 * (high - low), 1)
    for _ in range(2):
        turns = [cycle.turns(signal) for signal in signals]
        strides = np.concatenate([np.diff(each[::2]) for each in turns])
        if len(strides) < FEWEST_STRIDES:
            return Cycle()
        # Chatter makes many short strides, which take up little of the time.
        ordered = np.sort(strides)
        usual = ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]
        cycle = cycle._replace(dwell=max(round(usual / 8), 1))
    if np.median(np.abs(strides - usual)) > REGULARITY * usual:
        return Cycle()
    stance = np.median(np.concatenate([np.diff(each)[::2] for each in turns]))
    return cycle._replace(impact=(round(0.88 * (usual - stance)), round(0.11 * stance)))


def _highest(values: Floats, where: Flags) -> float:
    return float(values[where].max(initial=0))


def _survey(model: Model, recordings: Sequence[Floats]) -> Survey:
    return Survey(*map(np.concatenate, zip(*map(model.survey, recordings), strict=True)))


def learn_limits(model: Model, recordings: Sequence[Floats], step: float) -> Model:
    """`step` is the least error that the kernel's rounding cannot cause, in peaks."""
    seen = _survey(model, recordings)
    strides = seen.stride[seen.stride > 0]
    usual = float(np.median(strides)) if len(strides) else 4 * TICK
    # The noise is taken over about half a stride, so that one impact does not make it.
    shift = int(np.clip(np.round(np.log2(usual / 2 / TICK)), 1, 8))
    model = replace(
        model, noise_cap=6 * max(float(np.abs(seen.errors).mean()), step), noise_shift=shift
    )
    seen = _survey(model, recordings)

    largest, noise = (
        max(float(np.abs(seen.errors).max()), 4 * step),
        max(float(seen.noise.max()), step),
    )
    medium, warning, stop = (largest * band for band in BANDS)
    quiet, impact = (2 * _highest(seen.spikiness, where) for where in (~seen.impact, seen.impact))
    quiet = max(quiet, min(largest, model.reach / model.peak / 4))
    low_run, high_run = (
        max(3 * _highest(seen.run, where), 12) for where in (~seen.high, seen.high)
    )
    longest = NEVER, NEVER
    if len(strides):
        longest = (
            max(1.5 * _highest(seen.age, ~seen.high), 1.25 * usual),
            max(2 * _highest(seen.age, seen.high), 3 * usual),
        )
        # A foot in swing reads a constant, for as long as a swing may last.
        low_run = longest[0]
    limits = Limits(
        bands=(medium, warning, stop),
        outlier=warning,
        noise=min(2 * noise, (noise + model.noise_cap) / 2),
        spike=(quiet, max(impact, quiet)),
        stuck=(low_run, high_run),
        longest=longest,
        shortest_stride=min(0.7 * strides.min(initial=usual), 0.5 * usual) if len(strides) else 0,
    )
    return replace(model, limits=limits)
