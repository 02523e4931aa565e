"""What a table of the default method holds."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats, Indices
from sensorvet.eit.adaptive.schema import DIRECTION_BITS, PATTERN_BITS, SLACK_SHIFT
from sensorvet.eit.ring import Ring
from sensorvet.eit.sensitivity import disc_voltages

# A measurement whose voltage is this far below the median has no level or sign to judge by.
FAINT = 0.25
# A swap can be told if it turns one in so many of an electrode's signs.
TURNED_SIGNS_PARTS = 5
# Two swaps look alike if their patterns differ by under one part in so many.
ALIKE_PARTS = 8
# Of a direction.
LARGEST_ELEMENT = 2**PATTERN_BITS / 2**DIRECTION_BITS


def slack_of(frame: Floats) -> float:
    """Added to both sides of a comparison, it hides voltages near zero."""
    return float(np.abs(frame).mean() / 2**SLACK_SHIFT)


def each_turn(values: Indices) -> Indices:
    """For values round the ring in the last axis, a row that starts from each electrode."""
    count = values.shape[-1]
    return np.asarray(values[..., np.add.outer(range(count), range(count)) % count])


class Limits(NamedTuple):
    """The usual settings. schema/eit/adaptive.toml explains them."""

    learning_frames: int = 12
    window: float = 0.665
    gross: float = 2.5
    contact: float = 4.5
    noise: float = 1.88
    drift: float = 5.5


class HeadStart(NamedTuple):
    """What the method had learned by the end of a calibration, besides its directions."""

    frames: int
    noise: Floats
    powers: Floats


@dataclass(frozen=True)
class Coefficients:
    """For changes y = weights * (v / reference - 1), the physics leaves u = y - basis' basis y."""

    ring: Ring
    weights: Floats
    basis: Floats
    # For each electrode L, such that I + L'L is inv(P[S, S]).
    leave_out: Floats
    # Where the learning of the subject's patterns of change starts.
    directions: Floats
    limits: Limits
    reference: Floats | None = None
    head_start: HeadStart | None = None

    @cached_property
    def members(self) -> Flags:
        return self.ring.members(len(self.weights))

    @cached_property
    def member_lists(self) -> Indices:
        return self.ring.member_lists(len(self.weights))

    @cached_property
    def reciprocals(self) -> Indices:
        """Each value's reciprocal in the frame, or itself if it has none to go by."""
        own = np.arange(len(self.weights))
        full = len(own) == len(self.ring.pairs)
        return np.where(self.weights > 0, self.ring.reciprocals if full else own, own)

    @cached_property
    def peers(self) -> Indices:
        """One row for each distance between drive and measuring pair: its values round the ring."""
        ring, kept = self.ring, self.ring.kept(len(self.weights))
        offsets, size = ring.offsets[kept], np.abs(disc_voltages(ring))[kept]
        if len(kept) < len(ring.pairs):
            offsets = np.minimum(offsets, ring.electrodes - offsets)
        usable = (self.weights > 0) & (size > FAINT * np.median(size))
        rows = (np.flatnonzero(offsets == offset) for offset in np.unique(offsets[usable]))
        return np.array([np.resize(row, ring.electrodes) for row in rows])

    def _wrong_signs(self, apart: int) -> Indices:
        """Each electrode's, if the cables of electrodes 0 and `apart` are exchanged in a disc."""
        frame = disc_voltages(self.ring, (0, apart))[self.ring.kept(len(self.weights))]
        wrong = np.zeros(len(frame), bool)
        wrong[self.peers[self.levels(frame)[0] < 0]] = True
        counts = np.asarray((self.members & wrong).sum(axis=1))
        can_be_told = TURNED_SIGNS_PARTS * wrong.sum() >= self.members[0].sum()
        return counts if can_be_told else np.zeros_like(counts)

    @cached_property
    def swap_patterns(self) -> Indices:
        """Row k: each electrode's wrong signs if the cables of electrodes 0 and k + 1 are
        exchanged. A swap that turns too few signs, or looks like a nearer one, has zeros."""
        count = self.ring.electrodes
        patterns = np.array([self._wrong_signs(apart) for apart in range(1, count // 2 + 1)])
        turned = each_turn(patterns)
        for apart, row in enumerate(patterns, 1):
            alike = (np.abs(turned[:apart] - row).sum(axis=2) < row.sum() // ALIKE_PARTS).sum()
            # Each is like itself, and opposite electrodes come up twice as the ring turns.
            if alike > (2 if 2 * apart == count else 1):
                row[:] = 0
        return patterns

    def levels(self, frame: Floats) -> tuple[Floats, Floats]:
        """Of `peers`, with the sign of their median; and that median's size. Both have a slack."""
        slack, values = slack_of(frame), frame[self.peers]
        medians = np.sort(values, axis=1)[:, (self.ring.electrodes - 1) // 2, None]
        return np.where(medians < 0, -values, values) + slack, np.abs(medians) + slack

    def predicted(self, changes: Floats) -> Floats:
        return np.asarray(self.basis @ changes @ self.basis)
