"""Float model of c_core/src/arma, for a signal with no gap. Values are in peaks."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sensorvet.arma.process import Process
from sensorvet.arrays import Flags, Floats, Indices

TICK = 32
NEVER = np.inf
LABELS = ("good", "medium", "warning", "stop")
CAUSES = ("spike", "noise", "cycle", "stuck", "range", "missing")


class Cycle(NamedTuple):
    """The signal rises past `rise` into its high phase, and falls past `fall` into its low one."""

    rise: float = NEVER
    fall: float = -NEVER
    dwell: int = 0
    # The age of the low phase at which an impact may begin, and of the high one when it is over.
    impact: tuple[float, float] = (NEVER, 0)

    def turns(self, signal: Floats) -> Indices:
        """Rises and falls by turns."""
        crossings = np.flatnonzero(signal > self.rise), np.flatnonzero(signal < self.fall)
        turns = [0]
        while True:
            ahead = crossings[(len(turns) - 1) % 2]
            if (at := np.searchsorted(ahead, turns[-1] + self.dwell)) == len(ahead):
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
    """For each sample."""

    errors: Floats
    noise: Floats
    spikiness: Floats
    run: Floats
    age: Floats
    high: Flags
    impact: Flags
    # Of the stride that ends here, or 0.
    stride: Floats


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

    def normalized(self, samples: Floats) -> Floats:
        return (samples - self.mean) / self.peak

    def _noise(self, errors: Floats) -> Floats:
        from scipy.signal import lfilter

        whole = len(errors) // TICK * TICK
        ticks = np.minimum(np.abs(errors[:whole]), self.noise_cap).reshape(-1, TICK).mean(axis=1)
        noise, follow = np.zeros(len(errors)), 2.0**-self.noise_shift
        if whole:
            noise[TICK - 1 : whole : TICK] = lfilter([follow], [1, follow - 1], ticks)
        return noise

    def survey(self, samples: Floats) -> Survey:
        signal = self.normalized(samples)
        errors, turns = self.process.scored_errors(signal), self.cycle.turns(signal)
        turned, stride = np.isin(np.arange(len(signal)), turns), np.zeros(len(signal))
        stride[turns[4::2]] = np.diff(turns[2::2])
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

    def faults(self, samples: Floats) -> Flags:
        """For each segment. Unlike the kernel, this keeps no outlier from the predictor."""
        seen, limits = self.survey(samples), self.limits
        bad = (
            (np.abs(seen.errors) >= limits.bands[1])
            | (seen.noise > limits.noise)
            | (seen.spikiness > np.take(limits.spike, seen.impact))
            | (seen.run > np.take(limits.stuck, seen.high))
            | (seen.age > np.take(limits.longest, seen.high))
            | ((seen.stride > 0) & (seen.stride < limits.shortest_stride))
        )
        return np.asarray(np.logical_or.reduceat(bad, range(0, len(bad), self.segment)))
