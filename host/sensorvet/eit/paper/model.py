"""The paper's method in floating point."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import ClassVar

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.detection.anova import anova, critical_values
from sensorvet.eit.baseline import Baseline
from sensorvet.eit.paper.pairs import Pair, pair_of
from sensorvet.eit.paper.quantizer import sections_of
from sensorvet.eit.ring import Ring
from sensorvet.eit.schema import Label
from sensorvet.eit.sensitivity import Physics
from sensorvet.table.kinds import Method

# Variance of the signal over that of the noise, in one measurement: the regularization.
PRIOR_TO_NOISE = 10.0


@dataclass(frozen=True)
class PaperModel:
    header: ClassVar[Method] = "paper"
    gravest_label: ClassVar[Label] = Label.STUCK

    ring: Ring
    physics: Physics
    width: int
    reference: Floats | None = None

    @cached_property
    def weights(self) -> Floats:
        return np.asarray(self.physics.voltages[self.ring.kept(self.width)] > 0, float)

    @cached_property
    def precision(self) -> Floats:
        """Of the means of reciprocal pairs, whose noise is half that of one measurement."""
        half = self.ring.half
        prior = PRIOR_TO_NOISE * self.width / len(half) * self.physics.prior[np.ix_(half, half)]
        return np.asarray(np.linalg.inv(prior + np.eye(len(half))), float)

    def pair(self, first: int, second: int) -> Pair:
        return pair_of(self.ring, self.precision, first, second)

    @cached_property
    def pairs(self) -> list[Pair]:
        return [self.pair(*each) for each in combinations(range(self.ring.electrodes), 2)]

    def errors(self, changes: Floats) -> Floats:
        """For each frame, at [i, j]: the squared error on j's measurements without i and j."""
        ring = self.ring
        full = ring.resized(changes, len(ring.pairs))
        one, other = full[:, ring.half], full[:, ring.reciprocals[ring.half]]
        products, differences = (one + other) / 2 @ self.precision, (one - other) / 2
        errors = np.zeros((len(changes), ring.electrodes, ring.electrodes))
        for first, second, first_end, second_start, own, inverse in self.pairs:
            squares = (products[:, own] @ inverse) ** 2 + differences[:, own] ** 2
            errors[:, first, second] = squares[:, second_start:].sum(axis=1)
            errors[:, second, first] = squares[:, :first_end].sum(axis=1)
        return errors

    def scores(self, frames: Floats, window: int = 1) -> Floats:
        calibrated = self.reference is not None
        first = frames[0] if self.reference is None else self.reference
        baseline, changes = Baseline(first, self.weights, calibrated), np.zeros_like(frames)
        for index in range(0 if calibrated else 1, len(frames)):
            changes[index] = baseline.changes(frames[index], baseline.voltages)
            baseline.grow_older(frames[index], baseline.voltages)
        pooled = np.add.reduceat(self.errors(changes), range(0, len(frames), window))
        critical = critical_values(self.ring.electrodes)
        return np.array([anova(errors, critical, -1)[1] for errors in pooled])

    def sections(self) -> dict[str, bytes]:
        rotates, distances = self.physics.symmetric, range(1, self.ring.electrodes // 2 + 1)
        pairs = [self.pair(0, apart) for apart in distances] if rotates else self.pairs
        return sections_of(self.ring, self.width, self.precision, pairs, rotates)
