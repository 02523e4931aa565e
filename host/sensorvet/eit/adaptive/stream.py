"""Frame after frame, as c_core/src/eit/adaptive/adaptive.c, for frames with no missing readings."""

import numpy as np

from sensorvet.arrays import Floats, divided_or_zero
from sensorvet.eit.adaptive.coefficients import Coefficients
from sensorvet.eit.adaptive.evidence import Findings
from sensorvet.eit.adaptive.gross import find_gross
from sensorvet.eit.adaptive.learner import Learner
from sensorvet.eit.adaptive.schema import FLOOR_SHIFT, MAX_LEARNED_FRAMES, STUCK_SCORE
from sensorvet.eit.baseline import moved_towards
from sensorvet.eit.schema import BASELINE_PERIOD, IDLE_REPEATS, Label


class Stream:
    def __init__(self, model: Coefficients) -> None:
        self.model, self.learner = model, Learner(model, model.head_start)
        start = np.zeros(len(model.weights)) if model.reference is None else model.reference
        self._previous = self._baseline = start
        self._none = np.zeros(model.ring.electrodes, bool)
        self._bad = self._drifted = self._gross = self._detached = self._none
        self._baseline_valid = False
        self._age = self._repeats = self._probe = 0

    def _gains(self) -> Floats:
        size = np.abs(self._baseline)
        size = np.maximum(size, size.mean() / 2**FLOOR_SHIFT)
        return divided_or_zero(self.model.weights * np.where(self._baseline < 0, -1, 1), size)

    def _test_changes(self, frame: Floats, found: Findings) -> bool:
        """False if the set-up has changed."""
        gains, suspect = self._gains(), self._bad & ~self._drifted
        step, drift = (((frame - x) * gains).clip(-1, 1) for x in (self._previous, self._baseline))
        if not self.learner.test_noise(step, found, suspect):
            return False
        faulty = found.bad
        tried = faulty | suspect | self._drifted | (np.arange(len(faulty)) == self._probe)
        self._probe = (self._probe + 1) % len(faulty)
        if self._baseline_valid:
            self.learner.test_drift(drift, found, tried)
        self._drifted = found.bad & ~faulty
        return True

    def _move_baseline(self, frame: Floats, sound: bool) -> None:
        if not self._baseline_valid:
            self._baseline, self._baseline_valid, self._age = frame, sound, 0
            return
        if self._age % BASELINE_PERIOD == 0:
            self._baseline = moved_towards(self._baseline, frame)
        self._age += 1

    def _judge(self, frame: Floats) -> Floats:
        model = self.model
        if not (found := find_gross(model, frame, self._gross)):
            self._bad, self.learner.frames = self._none, 0
            return np.zeros(len(self._none))
        self._gross = gross = found.bad
        self._detached = self._detached | found.excluded
        stuck = (frame == self._previous)[model.member_lists].all(axis=1)
        found.mark(stuck, STUCK_SCORE, Label.STUCK)
        put_back = (self._detached & ~gross).any()
        continues = self.learner.frames > 0 and self._repeats < IDLE_REPEATS and not put_back
        continues = continues and self._test_changes(frame, found)
        if not continues:
            found.keep(gross)
            self.learner, self._detached, self._baseline_valid = Learner(model, None), gross, False
        found.clear_enclosed()
        self._bad, learned = found.bad, self.learner.frames >= model.limits.learning_frames
        if not continues or not (self._bad & ~self._drifted).any():
            self._move_baseline(frame, learned and not self._bad.any())
        self.learner.frames = min(self.learner.frames + 1, MAX_LEARNED_FRAMES)
        return found.scores

    def push(self, frame: Floats) -> Floats:
        """Each electrode's score: above 1 is bad."""
        if np.array_equal(frame, self._previous):
            self._repeats += 1
            return np.zeros(len(self._none))
        found = self._judge(frame)
        self._previous, self._repeats = frame, 0
        return found
