"""Float model of c_core/src/arma, for a signal with no gap. Values are in peaks."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from sensorvet.arma.process import Process
from sensorvet.arma.schema import BATCH, Label
from sensorvet.arrays import Flags, Floats, Indices
from sensorvet.table.records import names_of

NEVER = np.inf
LABELS = names_of(Label)
# A reading that repeats so often has been held.
HELD_REPEATS = 3


class Cycle(NamedTuple):
    """The signal rises past `rise` into its high phase, and falls past `fall` into its low one."""

    rise: float = NEVER
    fall: float = -NEVER
    # The shortest phase, in samples. A crossing before that is chatter.
    dwell: int = 0
    # The age of the low phase at which an impact may begin, and of the high one when it is over.
    impact: tuple[float, float] = (NEVER, 0)

    def turns(self, signal: Floats) -> Indices:
        """The samples at which a phase ends: a rise, a fall, a rise, and so on."""
        return alternating(signal > self.rise, signal < self.fall, self.dwell)


def alternating(rises: Flags, falls: Flags, dwell: int) -> Indices:
    crossings, turns = (np.flatnonzero(rises), np.flatnonzero(falls)), [0]
    while True:
        ahead = crossings[(len(turns) - 1) % 2]
        if (at := np.searchsorted(ahead, turns[-1] + dwell)) == len(ahead):
            return np.array(turns[1:], np.intp)
        turns.append(int(ahead[at]))


class Limits(NamedTuple):
    """Pairs are for the low phase and the high one; for spikes, away from an impact and near."""

    bands: tuple[float, float, float] = (0.05, 0.15, 0.20)
    outlier: float = NEVER
    noise: float = NEVER
    spike: tuple[float, float] = (NEVER, NEVER)
    stuck: tuple[float, float] = (NEVER, NEVER)
    longest: tuple[float, float] = (NEVER, NEVER)
    shortest_stride: float = 0


class Survey(NamedTuple):
    """What each test measures, for each sample."""

    errors: Floats
    noise: Floats
    spikiness: Floats
    run: Floats
    age: Floats
    high: Flags
    impact: Flags
    # Of the stride that ends here, or 0.
    stride: Floats

    def errors_after_holds(self) -> Floats:
        """The size of each error that follows a run of repeats, and 0 for the others."""
        return np.asarray(np.abs(self.errors) * np.append(False, self.run[:-1] >= HELD_REPEATS))


def _since(marks: Flags) -> Floats:
    places = np.arange(len(marks))
    return np.asarray(places - np.maximum.accumulate(places * marks), float)


def _spikiness(signal: Floats) -> Floats:
    before, out, back, after = (
        np.diff(np.pad(signal, 2, "edge"))[n:][: len(signal)] for n in range(4)
    )
    return np.asarray(
        (out * back < 0) * np.minimum(np.abs(out), np.abs(back)) - np.abs(before) - np.abs(after)
    )


@dataclass(frozen=True)
class Model:
    process: Process
    # In the recording's unit.
    peak: float
    mean: float
    # The furthest that the training signal strays from its mean.
    reach: float
    segment: int
    cycle: Cycle
    limits: Limits
    noise_cap: float = 0
    noise_shift: int = 0
    # How far the level may drift from the mean, in the recording's unit; 0 if it stays put.
    room: float = 0

    def normalized(self, samples: Floats) -> Floats:
        return (samples - self.mean) / self.peak

    def _noise(self, errors: Floats) -> Floats:
        from scipy.signal import lfilter

        whole = len(errors) // BATCH * BATCH
        batches = np.minimum(np.abs(errors[:whole]), self.noise_cap).reshape(-1, BATCH).mean(axis=1)
        noise, follow = np.zeros(len(errors)), 2.0**-self.noise_shift
        if whole:
            noise[BATCH - 1 : whole : BATCH] = lfilter([follow], [1, follow - 1], batches)
        return noise

    def _turns(self, signal: Floats) -> Indices:
        return self.cycle.turns(signal)

    def survey(self, samples: Floats) -> Survey:
        signal = self.normalized(samples)
        errors, turns = self.process.scored_errors(signal), self._turns(signal)
        turned, stride = np.zeros(len(signal), bool), np.zeros(len(signal))
        turned[turns], stride[turns[4::2]] = True, np.diff(turns[2::2])
        # A sample is judged in the phase that it finds.
        high, age = (
            np.append(False, np.cumsum(turned)[:-1] % 2 == 1),
            np.append(0, _since(turned)[:-1] + 1),
        )
        impact = np.where(high, age < self.cycle.impact[1], age >= self.cycle.impact[0])
        run = _since(np.append(True, np.diff(samples) != 0))
        return Survey(
            errors, self._noise(errors), _spikiness(signal), run, age, high, impact, stride
        )

    def _highest(self, values: Floats | Flags) -> Floats:
        """In each segment."""
        return np.maximum.reduceat(values, np.arange(0, len(values), self.segment), dtype=float)

    def _stuck(self, seen: Survey) -> Flags:
        return np.asarray(seen.run > np.take(self.limits.stuck, seen.high))

    def _failed_fixed_tests(self, seen: Survey) -> Flags:
        """For each segment: the tests of durations, whose limits no method scales."""
        overdue = seen.age > np.take(self.limits.longest, seen.high)
        hasty = (seen.stride > 0) & (seen.stride < self.limits.shortest_stride)
        return self._highest(self._stuck(seen) | overdue | hasty) > 0

    def _scores(self, seen: Survey) -> Floats:
        """For each segment: the worst test of errors, over its limit."""
        scores = (
            np.abs(seen.errors) / self.limits.bands[1],
            seen.noise / self.limits.noise,
            seen.spikiness / np.take(self.limits.spike, seen.impact),
        )
        return self._highest(np.max(scores, axis=0))

    def faults(self, samples: Floats) -> Flags:
        """For each segment. Unlike the kernel, this keeps no outlier from the predictor."""
        seen = self.survey(samples)
        return self._failed_fixed_tests(seen) | (self._scores(seen) >= 1)

    def with_bands(self, bands: tuple[float, float, float]) -> Self:
        """Bands that the user gave, which stay where they are."""
        return replace(self, limits=self.limits._replace(bands=bands))

    def further_sections(self, unit: float) -> dict[str, bytes]:
        """Those that only its method has. `unit` is one peak, in the kernel's units."""
        return {}
