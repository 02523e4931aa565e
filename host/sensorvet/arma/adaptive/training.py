"""Learning a signal's limits from known-good recordings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensorvet.arma.adaptive.gain import learn_gain_test
from sensorvet.arma.adaptive.model import Adaptation, AdaptiveModel
from sensorvet.arma.adaptive.schema import LARGEST_GROWTH
from sensorvet.arma.cycles import dependable_cycle
from sensorvet.arma.method import ArmaTrainer
from sensorvet.arma.model import NEVER, Cycle, Limits, Model, Survey
from sensorvet.arma.process import Process, fit_jointly
from sensorvet.arma.schema import BATCH
from sensorvet.arrays import Flags, Floats

# For gait, in the largest error of training.
BANDS = (1.0, 2.0, 3.0)
# For other signals: where the warning band begins, in the largest error of a usual segment.
WARNING_IN_USUAL_PEAKS = 2.5
# A signal that was still a moment ago is held to this share of the warning band.
HELD_IN_WARNINGS = 0.4
# How far their limits may move as the signal grows calmer or livelier than it was in training.
MIN_SCALE, MAX_SCALE = 0.5, 16
# Among this many segments, one error that stands alone is taken as an oversight.
SEGMENTS_TO_OVERRULE_ONE = 8
SHORTEST_STUCK = 12


def _highest(values: Floats, where: Flags) -> float:
    return float(values[where].max(initial=0))


def _survey(model: Model, recordings: Sequence[Floats]) -> Survey:
    return Survey(*map(np.concatenate, zip(*map(model.survey, recordings), strict=True)))


def learn_limits(model: Model, recordings: Sequence[Floats], step: float) -> Model:
    """Fixed limits, as suit gait. `step` is the least error that the kernel's rounding cannot
    cause, in peaks."""
    seen = _survey(model, recordings)
    strides = seen.stride[seen.stride > 0]
    usual = float(np.median(strides)) if len(strides) else 4 * BATCH
    # The noise is taken over about half a stride, so that one impact does not make it.
    shift = int(np.clip(np.round(np.log2(usual / 2 / BATCH)), 1, 8))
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
        max(3 * _highest(seen.run, where), SHORTEST_STUCK) for where in (~seen.high, seen.high)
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


def _usual_peak(peaks: Floats, least: float) -> float:
    """The level at which the kernel's average of these would settle."""
    usual = max(float(np.median(peaks)), least)
    for _ in range(20):
        usual = max(float(np.minimum(peaks, LARGEST_GROWTH * usual).mean()), least)
    return usual


def _general_limits(model: Model, seen: Survey, least: float) -> tuple[Limits, Adaptation]:
    """For a signal that is not gait. `least` is the smallest error that means anything."""
    sizes, segments = np.abs(seen.errors), len(seen.errors) / model.segment
    peaks = np.sort([part.max() for part in np.array_split(sizes, max(round(segments), 1))])
    usual = _usual_peak(peaks, least)
    accepted = max(peaks[-2 if len(peaks) >= SEGMENTS_TO_OVERRULE_ONE else -1], usual)
    # The fewer the segments, the more likely it is that a later one goes further.
    margin = 1 + 0.25 / max(segments, 0.5)
    warning = margin * max(
        min(WARNING_IN_USUAL_PEAKS * usual, 2 * max(peaks[-1], usual)), 1.1 * accepted
    )
    spike = max(2 * float(seen.spikiness.max()), 0.75 * warning)
    # A reading that repeats at all is coarse, and repeats for longer in a calmer season.
    stuck = max(3 * float(seen.run.max()), SHORTEST_STUCK * (2 if seen.run.max() > 1 else 1))
    limits = model.limits._replace(
        bands=(float(np.clip(accepted, 0.5 * warning, 0.75 * warning)), warning, 1.5 * warning),
        outlier=warning,
        noise=margin * max(2 * float(seen.noise.max()), least / 2),
        spike=(spike, spike),
        stuck=(stuck, stuck),
    )
    # However calm the signal becomes, it is not faulted for what training showed to be sound.
    narrowest = max(MIN_SCALE, 1.1 * accepted / warning, 2 * least / warning)
    held = max(
        HELD_IN_WARNINGS * warning, 1.5 * float(seen.errors_after_holds().max()), 2.5 * least
    )
    return limits, Adaptation(usual, min(narrowest, 1), MAX_SCALE, held=held)


class AdaptiveTrainer(ArmaTrainer):
    automatic_order = "bic"
    follows_drift = True
    learns_limits = True

    def find_cycle(
        self, samples: Sequence[Floats], rate_hz: float | None, segment: int
    ) -> tuple[Cycle, bool]:
        return dependable_cycle(samples, rate_hz, segment)

    def estimate(self, signals: Sequence[Floats], p: int, q: int, radius: float) -> Process:
        return fit_jointly(signals, p, q, radius)

    def with_limits(
        self,
        model: Model,
        recordings: Sequence[Floats],
        step: float,
        resolution: float,
        rate_hz: float | None,
        like_gait: bool,
    ) -> Model:
        model = learn_limits(model, recordings, step)
        if like_gait:
            # One stride is like the next, so larger errors are never just the season.
            adaptation = Adaptation(model.limits.bands[0])
        else:
            least = max(2 * step, resolution)
            limits, adaptation = _general_limits(model, _survey(model, recordings), least)
            model = replace(model, limits=limits, noise_cap=max(model.noise_cap, 2 * limits.noise))
        gain = learn_gain_test(model, recordings, rate_hz, like_gait)
        return AdaptiveModel(**vars(model), adaptation=adaptation._replace(gain=gain))
