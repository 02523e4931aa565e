"""From each measurement's evidence to bad electrodes, as c_core/src/eit/adaptive/evidence.c."""

from micropython import const
from sensorvet.arithmetic.fixed import fill, zeros
from sensorvet.scores import SCORE_BITS, SCORE_LIMIT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.adaptive.loops.plain import Loops
    from sensorvet.eit.detector import Detector

# Generated from schema/eit/adaptive.toml: _*
_CLEAN = const(0)
_INCONSISTENT = const(1)
_STUCK = const(3)
_MEAN_BITS = const(4)
_TOP_SCORE = const(1 << 16)  # 256 in Q8
_QUIET_EIGHTHS = const(4)
_SET_ASIDE_EIGHTHS = const(6)
_LEAST_LEFT_EIGHTHS = const(1)
_SPREAD_EIGHTHS = const(3)
# End of generated text.


def _mean(total: int, count: int) -> int:
    return (total << _MEAN_BITS) // (count or 1)


class Findings:
    """Of one frame. A test writes `evidence`, and `rank` sets `means`, `rest` and `threshold`."""

    def __init__(self, eit: "Detector", loops: "Loops", evidence: "Any") -> None:
        self._eit, self._loops = eit, loops
        self.scores, self.labels = zeros(eit.electrodes), zeros(eit.electrodes, "b")
        self.bad: set[int] = set()
        self.excluded: set[int] = set()
        self.suspect: set[int] = set()
        self.evidence = evidence
        self.means = [0] * eit.electrodes
        self.rest = self.threshold = 0

    def keep(self, kept: "set[int]") -> None:
        self.bad, self.excluded = self.bad & kept, self.excluded & kept
        for e in range(len(self.scores)):
            if e not in kept:
                self.scores[e], self.labels[e] = 0, _CLEAN

    def mark(self, electrode: int, score: int, label: int) -> None:
        if electrode not in self.bad:
            self.bad.add(electrode)
            self.scores[electrode] = max(score, SCORE_LIMIT + 1)
        self.labels[electrode] = max(self.labels[electrode], label)
        if label >= _STUCK:
            self.excluded.add(electrode)

    def ranked_score(self, electrode: int) -> int:
        return min((self.means[electrode] << SCORE_BITS) // self.threshold, _TOP_SCORE - 1)

    def _set_aside_worst(
        self, least_threshold: int, most: int, total: int, count: int
    ) -> "tuple[set[int], int, int]":
        """Sets `means`. Returns those set aside, and what is left of the total and the count."""
        loops, means = self._loops, self.means
        aside: set[int] = set()
        while True:
            counted = loops.untouched_by(self.excluded | aside)
            sums, counts = loops.member_sums(self.evidence, counted)
            worst = highest = 0
            for e in range(len(means)):
                if e not in aside:
                    means[e] = _mean(sums[e], counts[e])
                    if means[e] > highest:
                        worst, highest = e, means[e]
            highest <<= SCORE_BITS - _MEAN_BITS
            left = count - counts[worst]
            if (
                len(aside) == most
                or 8 * highest <= _SET_ASIDE_EIGHTHS * least_threshold
                or 8 * left < _LEAST_LEFT_EIGHTHS * self._eit.width
            ):
                return aside, total, count
            aside.add(worst)
            total, count = total - sums[worst], left

    def rank(self, least: int, ratio: int, most: int) -> None:
        means, least_threshold = self.means, least * ratio
        total, count = self._loops.total(self.evidence, self._loops.untouched_by(self.excluded))
        aside: set[int] = set()
        if total // self._eit.share > _QUIET_EIGHTHS * least_threshold // 8 >> SCORE_BITS:
            aside, total, count = self._set_aside_worst(least_threshold, most, total, count)
        else:
            fill(means)
        self.rest = _mean(total, count)
        self.threshold = max(self.rest, least << _MEAN_BITS) * ratio >> SCORE_BITS
        highest = max(means[e] for e in aside) if aside else 0
        for e in aside:
            if means[e] > self.threshold and 8 * means[e] > _SPREAD_EIGHTHS * highest:
                self.mark(e, self.ranked_score(e), _INCONSISTENT)

    def alone(self, electrode: int, among: "set[int]") -> "Any":
        """Which measurements none of the others shares: 1 or 0 for each of the frame."""
        return self._loops.listed(self._loops.untouched_by(among - {electrode}))

    def clear_enclosed(self) -> None:
        for e in sorted(self.bad):
            alone = self.alone(e, self.bad)
            if not any(alone[i] for i in self._eit.members[e]):
                self.bad.remove(e)
                self.scores[e] = 0
