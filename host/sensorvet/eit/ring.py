"""Which electrodes each measurement of a frame uses."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from sensorvet.arrays import Flags, Floats, Indices
from sensorvet.errors import InputError

SIZES = range(8, 33)


@dataclass(frozen=True)
class Ring:
    """Pair p is electrodes p and p + skip + 1. A frame goes drive pair by drive pair, and for
    each through the pairs that share no electrode with it, starting after the drive pair."""

    electrodes: int = 16
    skip: int = 0

    def __post_init__(self) -> None:
        if self.electrodes not in SIZES:
            raise InputError(f"a ring has 8 to 32 electrodes, not {self.electrodes}")
        if not 0 <= self.skip < self.electrodes // 2:
            raise InputError(f"--skip is 0 to {self.electrodes // 2 - 1} for this ring")

    @classmethod
    def usual(cls, skip: int = 0) -> list[Self]:
        return [cls(count, skip) for count in (16, 32, 8) if skip < count // 2]

    @classmethod
    def holding(cls, width: int, skip: int = 0) -> Self | None:
        """The usual ring whose frames can have this many values."""
        return next((ring for ring in cls.usual(skip) if width in ring.widths), None)

    @cached_property
    def pairs(self) -> Indices:
        """The drive pair and the measuring pair of each measurement."""
        n, step = self.electrodes, self.skip + 1
        ahead = [k for k in range(1, n) if k not in (step, n - step)]
        return np.array([(drive, (drive + k) % n) for drive in range(n) for k in ahead])

    @property
    def widths(self) -> tuple[int, int, int]:
        """Values in a full frame, in a reciprocal half, and with driven pairs kept in place."""
        return len(self.pairs), len(self.pairs) // 2, self.electrodes**2

    @cached_property
    def quads(self) -> Indices:
        ends = np.stack([self.pairs, (self.pairs + self.skip + 1) % self.electrodes], axis=2)
        return ends.reshape(-1, 4)

    def _find(self, pairs: Indices) -> Indices:
        place = np.zeros((self.electrodes, self.electrodes), np.intp)
        place[tuple(self.pairs.T)] = np.arange(len(self.pairs))
        return np.asarray(place[tuple(pairs.T)])

    @cached_property
    def twins(self) -> Indices:
        """The measurement with drive and measuring pair exchanged: by reciprocity, its equal."""
        return self._find(self.pairs[:, ::-1])

    @cached_property
    def half(self) -> Indices:
        """One of each two twins: that with the lower drive pair."""
        return np.flatnonzero(self.pairs[:, 0] < self.pairs[:, 1])

    @cached_property
    def place_in_half(self) -> Indices:
        return np.searchsorted(self.half, np.minimum(self.twins, np.arange(len(self.twins))))

    @cached_property
    def turned(self) -> Indices:
        """The same measurement, one electrode further round."""
        return self._find((self.pairs + 1) % self.electrodes)

    @cached_property
    def in_square(self) -> Indices:
        """Places in a frame that lists every measuring pair from 0 for each drive pair."""
        return self.pairs[:, 0] * self.electrodes + self.pairs[:, 1]

    def kept(self, width: int) -> Indices:
        """The measurements in a full frame or a half."""
        return self.half if width == len(self.half) else np.arange(len(self.pairs))

    def members(self, width: int) -> Flags:
        """For each electrode, which of a frame's values it takes part in."""
        numbers = np.arange(self.electrodes)[:, None, None]
        return np.asarray((self.quads[self.kept(width)] == numbers).any(axis=2))

    def resized(self, frames: Floats, width: int) -> Floats:
        """Full frames from halves, or halves from full frames."""
        if frames.shape[1] == width:
            return frames
        return frames[:, self.half if width == len(self.half) else self.place_in_half]

    def member_lists(self, width: int) -> Indices:
        return np.array([np.flatnonzero(row) for row in self.members(width)])
