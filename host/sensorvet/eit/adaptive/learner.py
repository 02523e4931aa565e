"""What is learned from the stream, and the tests that use it: noise.c, subspace.c and drift.c."""

from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.eit.adaptive import schema
from sensorvet.eit.adaptive.coefficients import LARGEST_ELEMENT, Coefficients, HeadStart
from sensorvet.eit.adaptive.contact import ESTIMATE_ERROR, find_poor_contact, find_step
from sensorvet.eit.adaptive.evidence import Findings
from sensorvet.eit.schema import Label

# Keeps a quotient finite.
TINY = 1e-30
# The kernel's 16-bit gain for a direction reaches this, over the span of the changes.
LARGEST_GAIN = 1 / 4


class Fit(NamedTuple):
    amount: float
    # The direction's weighted square.
    length: float


class Learner:
    def __init__(self, model: Coefficients, start: HeadStart | None) -> None:
        self.model, self.directions = model, model.directions.copy()
        self.frames = start.frames if start else 0
        self.noise = start.noise.copy() if start else np.ones(len(model.weights))
        self.powers = start.powers.copy() if start else np.zeros(len(self.directions))
        # The kernel's 16-bit vectors reach this far, which sets its ridge and its largest gain.
        self._span = 1.0
        self._trends = np.zeros(model.ring.electrodes)
        self._fit_weights = self._residuals = np.zeros(len(model.weights))

    def _set_fit_weights(self, counted: Flags) -> None:
        roots = np.floor(schema.USUAL_ROOT * self.noise.mean() / (self.noise + TINY))
        roots = np.minimum(roots, schema.LARGEST_ROOT) / 2**schema.ROOT_BITS
        self._fit_weights = roots**2 * counted

    def _without_directions(self, changes: Floats) -> tuple[Floats, list[Fit]]:
        fits = []
        for direction in self.directions:
            weighted = direction * self._fit_weights
            length = weighted @ direction + schema.RIDGE
            fits.append(Fit(float(weighted @ changes / length), float(length)))
            changes = changes - fits[-1].amount * direction
        return changes, fits

    def _floored_noise(self) -> Floats:
        least = max(self.noise.mean() / 2**schema.NOISE_FLOOR_SHIFT, schema.FINEST_NOISE)
        return np.asarray(np.maximum(self.noise, least))

    def _weigh_residuals(self, left: Floats) -> Floats:
        predicted = self.model.predicted(left)
        weighted = predicted * self._fit_weights
        # In the kernel, a prediction as large as the span equals a direction's largest element.
        ridge = schema.RIDGE * (self._span / LARGEST_ELEMENT) ** 2
        part = np.clip(weighted @ left / (weighted @ predicted + ridge), 0, 1)
        self._residuals = np.abs(left - part * predicted)
        if self.frames == 1:
            self.noise[:] = min(self._residuals.mean(), schema.COARSEST_NOISE)
        mismatch = schema.MISMATCH_QUARTERS / 4 * part**2
        least = np.maximum(self._floored_noise(), mismatch / 2 * self._residuals.mean())
        levels = least + mismatch * np.abs(predicted)
        return np.asarray(np.minimum(self._residuals / levels, schema.LOUDEST))

    def _judge_noise(self, left: Floats, found: Findings) -> None:
        limits, is_first = self.model.limits, self.frames == 1
        ratio = limits.noise * (1 + schema.WIDENING / (self.frames + schema.WIDENING_FRAMES))
        least = schema.LEAST_FIRST_REST if is_first else schema.USUAL
        ranking = found.rank(self._weigh_residuals(left), least, ratio, schema.MOST_NOISY)
        if is_first:
            self.noise *= min(ranking.rest, schema.USUAL)
        if ranking.rest > schema.LOUDER:
            self.frames = min(self.frames, limits.learning_frames)
        scores = np.minimum(ranking.scores, 1)
        self._trends += (scores - self._trends) / 2**schema.TREND_SHIFT
        if not found.bad.any():
            found.mark(np.minimum(scores, self._trends) > limits.window, 0, Label.INCONSISTENT)
        found.scores = np.where(found.bad, found.scores, scores)

    def _learn_noise(self, sound: Flags) -> None:
        most = np.minimum(schema.LARGEST_GROWTH * self._floored_noise(), schema.COARSEST_NOISE)
        half = (self.frames + schema.PRIOR_FRAMES) // 2
        shift = min(half.bit_length() - 1, schema.SLOWEST_SHIFT)
        self.noise += sound * (np.minimum(self._residuals, most) - self.noise) / 2**shift

    def _track_directions(self, left: Floats, fits: list[Fit]) -> None:
        unexplained, largest = left @ left, LARGEST_GAIN / self._span
        for k, (amount, length) in reversed(list(enumerate(fits))):
            self.powers[k] += amount**2 - self.powers[k] / 2**schema.FORGET_SHIFT
            gain = amount / (self.powers[k] + unexplained / 2**schema.UNEXPLAINED_SHIFT + TINY)
            kept = schema.SHRINKAGE if length > schema.LONGEST else 1
            turned = kept * self.directions[k] + np.clip(gain, -largest, largest) * left
            self.directions[k] = turned.clip(-LARGEST_ELEMENT, LARGEST_ELEMENT)
            left, unexplained = left + amount * self.directions[k], unexplained + amount**2

    def test_noise(self, changes: Floats, found: Findings, suspect: Flags) -> bool:
        """`changes` are since the frame before. False if the whole frame has jumped.
        The fits do without the `suspect` electrodes, to which a very bad one is added."""
        changes = changes * found.untouched_by(found.excluded)
        if np.mean(np.abs(changes) > schema.JUMP) > schema.JUMPED_THIRDS / 3:
            return False
        self._span = 2 ** np.ceil(np.log2(max(np.abs(changes).max(), 2 * schema.LEAST_PEAK)))
        if not find_step(changes, found, suspect):
            find_poor_contact(self.model, changes, found, suspect)
        self._set_fit_weights(found.untouched_by(suspect | found.excluded))
        left, fits = self._without_directions(changes)
        self._judge_noise(left, found)

        sound = found.untouched_by(found.bad | suspect)
        bound = 0 if found.excluded.any() else schema.FAULT_BOUND * self.noise.mean()
        self._learn_noise(sound)
        self._track_directions(np.where(sound, left, left.clip(-bound, bound)), fits)
        return True

    def test_drift(self, changes: Floats, found: Findings, tried: Flags) -> None:
        """`changes` are since the baseline."""
        model, cover = self.model, self.model.members[tried].sum(axis=0)
        rest = cover == 0
        self._fit_weights = self._fit_weights * rest
        left, _ = self._without_directions(changes * rest)
        u = left * rest - model.predicted(left * rest)
        level = np.abs(u) @ rest / max(rest.sum(), 1) + schema.LEAST_DRIFT_LEVEL
        threshold = level * model.limits.drift
        for electrode in np.flatnonzero(tried):
            own, factor = model.member_lists[electrode], model.leave_out[electrode]
            estimates = (-(left[own] + u[own] + factor @ u[own] @ factor)).clip(-1, 1)
            alone = cover[own] == 1
            error = (np.abs(changes[own] - estimates) - ESTIMATE_ERROR * np.abs(estimates)) @ alone
            noise = 2**schema.DRIFT_NOISE_BITS * self._residuals[own] @ alone
            if error > max(noise, threshold * alone.sum()):
                found.mark(int(electrode), error / alone.sum() / threshold, Label.DISPLACED)
