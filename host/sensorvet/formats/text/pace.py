"""How steadily a clock runs, and where it shows that samples are lost.

A late time stamp is followed by early ones, so the clock soon returns to its line. After a gap it
stays ahead. That tells jitter, and stamps that come in batches, from lost samples.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats

# How many samples before and after a long step are looked at.
LEAST_CONTEXT = 64
MOST_CONTEXT = 1024
# The rate is compared between stretches of this many samples, and may differ by this share.
STRETCH = 256
RATE_CHANGE = 0.15


class Break(NamedTuple):
    """`place` is that of the step. `size` is the time lost, or negative for a jump back."""

    place: int
    size: float
    is_rate_change: bool = False


@dataclass(frozen=True)
class Pace:
    """All in the clock's unit."""

    # The time from one sample to the next.
    period: float
    # The clock's usual step, which is longer than the period if it is coarse.
    tick: float
    # Three in four of its steps are this near to the tick.
    jitter: float

    @property
    def is_steady(self) -> bool:
        return self.jitter <= 0.6 * self.tick

    @property
    def tolerance(self) -> float:
        return 0.75 * self.tick + (3 if self.is_steady else 10) * self.jitter

    def breaks(self, steps: Floats, first: int, stop: int) -> list[Break]:
        """Those among `steps[first:stop]`, each of which is then set to the period."""
        excess = steps - self.period
        back = steps < -3 * self.jitter - 1e-3 * self.tick
        found = [
            Break(n, float(steps[n])) for n in (first + np.flatnonzero(back[first:stop])).tolist()
        ]
        excess[back] = 0
        for place in (first + np.flatnonzero(steps[first:stop] > 1.5 * self.tick)).tolist():
            reach = int(min(max(2 * steps[place] / self.period, LEAST_CONTEXT), MOST_CONTEXT))
            late_before = np.cumsum(excess[max(place - reach, 0) : place][::-1]).max(initial=0)
            late_after = np.cumsum(excess[place : place + reach]).min()
            if (shift := min(late_before + late_after, excess[place])) > self.tolerance:
                found.append(Break(place, float(shift)))
                excess[place] = 0
        steps[[each.place for each in found]] = self.period
        return sorted(found + self._speeding(excess, first, stop))

    def _speeding(self, excess: Floats, first: int, stop: int) -> list[Break]:
        """A clock that slows shows as gaps, but one that speeds up or stands still does not."""
        length = max(STRETCH, int(32 * self.tick / self.period))
        start = max(first - length, 0)
        count = (stop - start) // length
        if count < 2 or not self.is_steady:
            return []
        lateness = np.cumsum(excess[start : start + count * length]).reshape(count, length)
        drifts = np.diff(lateness.min(axis=1))
        changed = np.abs(drifts) > RATE_CHANGE * length * self.period + self.tolerance
        places = start + length * (1 + np.flatnonzero(changed))
        return [Break(place, 0, True) for place in places.tolist() if place >= first]


def _is_rounded(steps: Floats, tick: float) -> bool:
    """Times written to less than their period's precision take a long step at even intervals."""
    spacing = np.diff(np.flatnonzero(steps > 1.5 * tick))
    return len(spacing) >= 8 and np.ptp(spacing) <= 2 and steps.max() < 2.5 * tick


def pace_of(steps: Floats, in_bursts: bool = False) -> Pace | None:
    """From the first steps of a clock; None if it does not run forward.

    `in_bursts` is for the times at which a computer received lines, which come in packets.
    """
    ticks = np.flatnonzero(steps > 0)
    if len(ticks) < 2 or len(ticks) < 2 * (steps < 0).sum():
        return None
    forward = steps[ticks]
    tick = float(np.median(forward))
    jitter = float(np.quantile(np.abs(forward - tick), 0.75))
    # The time between ticks some way apart, over the samples between them.
    times = np.cumsum(np.maximum(steps, 0))[ticks]
    lag = max(min(16, len(ticks) // 4), 1)
    period = float(np.median((times[lag:] - times[:-lag]) / (ticks[lag:] - ticks[:-lag])))
    if _is_rounded(steps, tick):
        tick = float(forward.max())
    elif in_bursts and len(ticks) > 20:
        tick = max(tick, float(np.quantile(forward, 0.9)))
        jitter = min(jitter, tick / 4)
    elif jitter < 0.01 * tick and 10 * len(ticks) > 9 * len(steps):
        period = float(steps[np.abs(steps - tick) < 0.55 * tick].mean())
    rough = Pace(period, max(tick, period), jitter)
    whole = np.ones(len(steps), bool)
    whole[[each.place for each in rough.breaks(steps.copy(), 0, len(steps)) if each.size]] = False
    # A coarse clock is exact only where it ticks.
    if len(ticks) < 0.9 * len(steps):
        whole[: ticks[0] + 1] = whole[ticks[-1] + 1 :] = False
    period = float(steps[whole].mean()) if whole.any() else period
    return replace(rough, period=period) if period > 0 else None
