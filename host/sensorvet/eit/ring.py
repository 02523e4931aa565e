"""Which electrodes each measurement of a frame uses."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from sensorvet.arrays import Flags, Floats, Indices
from sensorvet.errors import InputError

SIZES = range(8, 33)
# The likeliest first.
USUAL_SIZES = (16, 32, 8)


@dataclass(frozen=True)
class Ring:
    """Drive pair p is electrodes p and p + skip + 1, and measuring pairs are alike. A frame goes
    drive pair by drive pair, and for each through the measuring pairs that share no electrode with
    it, starting after the drive pair.

    Attributes:
        electrodes: 8 to 32.
        skip: Electrodes between the two of a drive pair: 0 is adjacent.
        measure_skip: The same for a measuring pair, where that differs.
    """

    electrodes: int = 16
    skip: int = 0
    measure_skip: int | None = None

    def __post_init__(self) -> None:
        if self.electrodes not in SIZES:
            raise InputError(f"a ring has 8 to 32 electrodes, not {self.electrodes}")
        for option, skip in (("--skip", self.skip), ("--measure-skip", self.measure_skip or 0)):
            if not 0 <= skip < self.electrodes // 2:
                raise InputError(f"{option} is 0 to {self.electrodes // 2 - 1} for this ring")
        if self.measure_skip == self.skip:
            object.__setattr__(self, "measure_skip", None)

    def __str__(self) -> str:
        measuring = "" if self.is_reciprocal else f", measuring skip {self.measure_skip}"
        return f"{self.electrodes} electrodes (skip {self.skip}{measuring})"

    @property
    def options(self) -> str:
        """The options of `train eit` that give this ring."""
        measuring = "" if self.is_reciprocal else f" --measure-skip {self.measure_skip}"
        return f"--electrodes {self.electrodes} --skip {self.skip}{measuring}"

    @property
    def is_reciprocal(self) -> bool:
        """Whether each measurement is also made with its drive and measuring pair exchanged."""
        return self.measure_skip is None

    @property
    def steps(self) -> tuple[int, int]:
        """From the first electrode of a drive pair to its second, and of a measuring pair."""
        return self.skip + 1, (self.skip if self.measure_skip is None else self.measure_skip) + 1

    @classmethod
    def usual(cls, skip: int = 0) -> list[Self]:
        return [cls(count, skip) for count in USUAL_SIZES if skip < count // 2]

    @classmethod
    def holding(cls, width: int, skip: int = 0) -> Self | None:
        """The usual ring whose frames can have this many values."""
        return next((ring for ring in cls.usual(skip) if width in ring.widths), None)

    @cached_property
    def pairs(self) -> Indices:
        """The drive pair and the measuring pair of each measurement."""
        n, (driven, measured) = self.electrodes, self.steps
        ahead = [k for k in range(n) if not {k, (k + measured) % n} & {0, driven}]
        return np.array([(drive, (drive + k) % n) for drive in range(n) for k in ahead])

    @property
    def widths(self) -> tuple[int, int, int]:
        """Values in a full frame, in a half frame, and with driven pairs kept in place."""
        return len(self.pairs), len(self.half), self.electrodes**2

    @cached_property
    def quads(self) -> Indices:
        """The two drive electrodes and the two measuring ones of each measurement."""
        ends = np.stack([self.pairs, (self.pairs + self.steps) % self.electrodes], axis=2)
        return ends.reshape(-1, 4)

    def _find(self, pairs: Indices) -> Indices:
        place = np.zeros((self.electrodes, self.electrodes), np.intp)
        place[tuple(self.pairs.T)] = np.arange(len(self.pairs))
        return np.asarray(place[tuple(pairs.T)])

    @cached_property
    def reciprocals(self) -> Indices:
        """The measurement with drive and measuring pair exchanged, which has the same voltage.
        Where the skips differ there is none, and each stands for itself."""
        return self._find(self.pairs[:, ::-1] if self.is_reciprocal else self.pairs)

    @property
    def twins(self) -> Indices:
        """The first release's name for `reciprocals`."""
        return self.reciprocals

    @cached_property
    def half(self) -> Indices:
        """The measurements of a half frame: of each reciprocal pair, the lower drive pair's."""
        return np.flatnonzero(np.arange(len(self.pairs)) <= self.reciprocals)

    @cached_property
    def place_in_half(self) -> Indices:
        return np.searchsorted(self.half, np.minimum(self.reciprocals, range(len(self.pairs))))

    @cached_property
    def turned(self) -> Indices:
        """The same measurement, one electrode further round."""
        return self._find((self.pairs + 1) % self.electrodes)

    @cached_property
    def in_square(self) -> Indices:
        """Places in a frame that lists every measuring pair from 0 for each drive pair."""
        return self.pairs[:, 0] * self.electrodes + self.pairs[:, 1]

    @cached_property
    def offsets(self) -> Indices:
        """How far round the ring each measuring pair lies from its drive pair."""
        return (self.pairs[:, 1] - self.pairs[:, 0]) % self.electrodes

    def kept(self, width: int) -> Indices:
        """The measurements in a full frame or a half frame."""
        return self.half if width == len(self.half) else np.arange(len(self.pairs))

    def members(self, width: int) -> Flags:
        """For each electrode, which of a frame's values it takes part in."""
        numbers = np.arange(self.electrodes)[:, None, None]
        return np.asarray((self.quads[self.kept(width)] == numbers).any(axis=2))

    def resized(self, frames: Floats, width: int) -> Floats:
        """Full frames from half frames, or the reverse."""
        if frames.shape[1] == width:
            return frames
        return frames[:, self.half if width == len(self.half) else self.place_in_half]

    def member_lists(self, width: int) -> Indices:
        return np.array([np.flatnonzero(row) for row in self.members(width)])
