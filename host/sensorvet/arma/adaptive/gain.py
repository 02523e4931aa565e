"""Choosing how to test for a sudden change of gain."""

from collections.abc import Sequence

import numpy as np

from sensorvet.arma.adaptive.model import GainTest
from sensorvet.arma.adaptive.schema import LARGEST_SETTING
from sensorvet.arma.cycles import SLOWEST_CYCLE_S, usual_stride
from sensorvet.arma.model import Model
from sensorvet.arma.schema import BATCH
from sensorvet.arrays import Floats

# A window this many strides long holds a whole one, even if that is slow.
STRIDES_IN_A_WINDOW = 1.75
LONGEST_WINDOW = LARGEST_SETTING * BATCH
# With no cycle. The noise takes this long to forget an old gain.
SHORTEST_WINDOW = 4 * BATCH
# Limits as ratios: none is closer than the first, and past the second a halving would get by.
CLOSEST_LIMIT, WIDEST_LIMIT = 1.4, 1.8
# With a cycle: how far a limit lies beyond the extremes of training.
MARGIN = 1.15
SAMPLES_IN_A_STRIDE = 20
# With no cycle, it takes this many windows to show that the amplitude is steady.
FEWEST_WINDOWS = 16


def _calibrated(
    test: GainTest, signals: Sequence[Floats], noises: Sequence[Floats]
) -> tuple[GainTest, Floats]:
    """With the references of training, and the log of each window's ratio to them."""
    amplitudes, minima = map(np.concatenate, zip(*map(test.measure, signals, noises), strict=True))
    if not len(amplitudes) or not (usual := float(np.median(amplitudes))):
        return test, np.empty(0)
    test = test._replace(amplitude=usual, baseline=float(np.median(minima)))
    return test, np.log(np.maximum(amplitudes / usual, 1e-3))


def _for_a_cycle(model: Model, signals: Sequence[Floats], like_gait: bool) -> GainTest | None:
    stride = usual_stride(model.cycle, signals)
    batches = int(np.ceil(STRIDES_IN_A_WINDOW * stride / BATCH))
    window = min(batches * BATCH, LONGEST_WINDOW)
    # A foot's rest level hardly moves, and a slow baseline is not thrown by a burst of noise.
    start = GainTest(window, 1, baseline_shift=3 if like_gait else 1)
    test, ratios = _calibrated(start, signals, signals)
    if not len(ratios):
        return None
    # It is cheaper to look at fewer samples, as long as they still find the extremes.
    for step in (each for each in (2, 4) if each * SAMPLES_IN_A_STRIDE <= stride):
        sparse, sparse_ratios = _calibrated(start._replace(step=step), signals, signals)
        if len(sparse_ratios) and np.exp(-sparse_ratios.min()) * MARGIN <= CLOSEST_LIMIT:
            test, ratios = sparse, sparse_ratios
    fall, rise = (max(CLOSEST_LIMIT, MARGIN * np.exp(side.max())) for side in (-ratios, ratios))
    return test._replace(limits=(1 / min(fall, 100), min(rise, 100)))


def learn_gain_test(
    model: Model, recordings: Sequence[Floats], rate_hz: float | None, like_gait: bool
) -> GainTest | None:
    """The most sensitive test that the recordings allow; None if their amplitude is unsteady."""
    signals = [model.normalized(each) for each in recordings]
    if model.cycle.dwell:
        return _for_a_cycle(model, signals, like_gait)
    noises = [model.survey(each).noise for each in recordings]
    # A whole window at the new gain must end within the next segment.
    longest = min(0.75 * model.segment, SLOWEST_CYCLE_S * (rate_hz or np.inf))
    candidates = [GainTest(SHORTEST_WINDOW << n, 1) for n in range(13)]
    best, closest = None, WIDEST_LIMIT
    for candidate in (GainTest(SHORTEST_WINDOW, BATCH), *candidates):
        if candidate.window > longest:
            break
        test, ratios = _calibrated(candidate, signals, noises)
        if len(ratios) >= FEWEST_WINDOWS:
            # The fewer the windows, the less their spread can be trusted.
            spread = max((4.5 + 16 / len(ratios)) * ratios.std(), 1.25 * np.abs(ratios).max())
            if (limit := max(float(np.exp(min(spread, 1))), CLOSEST_LIMIT)) < closest:
                best, closest = test._replace(limits=(1 / limit, limit)), limit
    return best
