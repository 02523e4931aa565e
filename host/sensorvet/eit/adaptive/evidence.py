"""From each measurement's evidence to bad electrodes, as c_core/src/eit/adaptive/evidence.c."""

from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.detection.sensor_scores import SCORE_BITS
from sensorvet.eit.adaptive import schema
from sensorvet.eit.schema import Label

# The kernel's least difference between two scores.
SCORE_STEP = 1 / 2**SCORE_BITS


class Ranking(NamedTuple):
    means: Floats
    rest: float
    threshold: float

    @property
    def scores(self) -> Floats:
        return np.asarray(np.minimum(self.means / self.threshold, schema.TOP_SCORE - SCORE_STEP))


class Findings:
    """Of one frame. An electrode is bad if its score is above 1."""

    def __init__(self, members: Flags) -> None:
        self.members, self.share = members, members[0].sum()
        self.scores = np.zeros(len(members))
        self.labels = np.zeros(len(members), int)

    @property
    def bad(self) -> Flags:
        return self.scores > 1

    @property
    def excluded(self) -> Flags:
        return self.labels >= Label.STUCK

    def untouched_by(self, electrodes: Flags) -> Flags:
        """The measurements that involve none of these."""
        return np.asarray(~(electrodes @ self.members))

    def mark(self, electrodes: Flags | int, scores: Floats | float, label: Label) -> None:
        marked = np.zeros(len(self.scores), bool)
        marked[electrodes] = True
        self.scores = np.where(marked & ~self.bad, np.maximum(scores, 1 + SCORE_STEP), self.scores)
        self.labels = np.maximum(self.labels, label * marked)

    def keep(self, electrodes: Flags) -> None:
        self.scores, self.labels = self.scores * electrodes, self.labels * electrodes

    def rank(self, evidence: Floats, least: float, ratio: float, most: int) -> Ranking:
        """Marks the electrodes with the most evidence against them, as `sv_eit_rank`."""
        counted = self.untouched_by(self.excluded)
        aside, means = np.zeros(len(self.scores), bool), np.zeros(len(self.scores))
        is_quiet = evidence @ counted / self.share <= schema.QUIET_EIGHTHS / 8 * least * ratio
        while not is_quiet:
            own = self.members & counted
            fresh = own @ evidence / np.maximum(own.sum(axis=1), 1)
            means, worst = np.where(aside, means, fresh), fresh.argmax()
            left = counted & ~self.members[worst]
            if (
                aside.sum() == most
                or fresh[worst] <= schema.SET_ASIDE_EIGHTHS / 8 * least * ratio
                or left.sum() < schema.LEAST_LEFT_EIGHTHS / 8 * len(evidence)
            ):
                break
            aside[worst], counted = True, left
        rest = float(evidence @ counted / max(counted.sum(), 1))
        ranking = Ranking(means, rest, max(rest, least) * ratio)
        bar = max(ranking.threshold, schema.SPREAD_EIGHTHS / 8 * (means * aside).max())
        self.mark(aside & (means > bar), ranking.scores, Label.INCONSISTENT)
        return ranking

    def clear_enclosed(self) -> None:
        for electrode in np.flatnonzero(self.bad):
            if not (self.members[self.bad].sum(axis=0)[self.members[electrode]] == 1).any():
                self.scores[electrode] = 0
