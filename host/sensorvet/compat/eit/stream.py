"""Float model of c_core/src/eit/legacy/fixed_noise, for frames with no gaps or repeats."""

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.compat.eit.coefficients import Coefficients
from sensorvet.compat.eit.search import search
from sensorvet.eit.baseline import Baseline
from sensorvet.eit.legacy.fixed_noise.schema import (
    FOLLOW_SHIFT,
    FOREIGN_OCTAVES,
    HYSTERESIS_SHIFT,
    SETTLED_BITS,
)
from sensorvet.eit.schema import BASELINE_PERIOD

FOLLOW = 1 / 2**FOLLOW_SHIFT
FOREIGN = 2**FOREIGN_OCTAVES
HIGHEST_SCORE = 2**12


class Stream:
    def __init__(self, model: Coefficients, reference: Floats, calibrated: bool) -> None:
        self.model = model
        self.baseline = Baseline(reference, model.weights, calibrated)
        self.reference, self.previous = reference.copy(), reference
        self.level = model.limits.quiet if calibrated else 0.0
        self.untried = calibrated
        self.displaced = np.zeros(model.ring.electrodes)
        self.habit = np.ones(model.ring.electrodes)

    def _find_displaced(self, frame: Floats, left_out: Flags) -> None:
        model, limits, baseline = self.model, self.model.limits, self.baseline
        y = baseline.changes(frame, baseline.voltages)
        found = search(model, y, limits.still * limits.displaced / 2, left_out, self.habit)
        excess = found.energies / (max(found.rest, limits.still) * limits.displaced)
        size = model.members @ np.abs(y - found.repaired) / (model.members @ model.weights)
        displaced = found.removed & ~left_out & (excess > 1) & (size > limits.displacement)
        self.displaced = displaced * excess * limits.frame
        lost = model.members[displaced].any(axis=0)
        self.reference[lost] = baseline.changed_by(baseline.voltages, found.repaired)[lost]

    def push(self, frame: Floats) -> Floats | None:
        """Each electrode's score, or None if the frame has to replace the table's reference."""
        model, limits, members = self.model, self.model.limits, self.model.members
        stuck, displaced = (frame == self.previous)[model.lists].all(axis=1), self.displaced > 0
        known, y = stuck | displaced, self.baseline.changes(frame, self.reference)
        self.level = self.level or max(
            limits.quiet, search(model, y, np.inf, known, self.habit).rest
        )
        found = search(model, y, self.level * limits.frame / 2, known, self.habit)
        if self.untried and found.rest > FOREIGN * self.level:
            return None
        scores = found.energies / max(found.rest, self.level)
        scores[found.removed & displaced] = self.displaced[found.removed & displaced]
        scores[found.removed & stuck] = HIGHEST_SCORE
        named = found.removed & (scores > limits.frame)
        bias = np.where(found.removed, limits.habit, 1)
        self.habit *= (bias / self.habit) ** (1 / 2**HYSTERESIS_SHIFT)
        self.level *= (max(found.rest, limits.quiet) / self.level) ** FOLLOW

        estimate = self.baseline.changed_by(self.reference, found.repaired)
        balance = np.abs(frame - estimate) - 2**SETTLED_BITS * np.abs(frame - self.previous)
        settled = named & ~known & (members @ balance > 0)
        lost = members[named].any(axis=0) & ~members[settled].any(axis=0)
        self.reference += FOLLOW * (np.where(lost, estimate, frame) - self.reference)
        if (
            self.baseline.age % BASELINE_PERIOD == BASELINE_PERIOD // 2
            or (displaced | settled).any()
        ):
            self._find_displaced(frame, stuck | (named & ~settled & ~displaced))
        self.baseline.grow_older(frame, self.reference)
        self.previous, self.untried = frame, False
        return np.minimum(scores, HIGHEST_SCORE)


def scores(model: Coefficients, frames: Floats, window: int = 1) -> Floats:
    """For each window, each electrode's score over its limit: above 1 is bad."""
    stream = None if model.reference is None else Stream(model, model.reference, True)
    totals = np.zeros((-(-len(frames) // window), model.ring.electrodes))
    judged = np.zeros((len(totals), 1))
    for index, frame in enumerate(frames):
        if stream is None or (each := stream.push(frame)) is None:
            stream = Stream(model, frame, False)
        else:
            totals[index // window] += each
            judged[index // window] += 1
    return np.asarray(totals / (model.limits.frame + model.limits.window * (judged - 1).clip(0)))
