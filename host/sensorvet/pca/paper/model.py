"""Float model of the paper's method and of the leave-out method, for rows in counts."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.pca.columns import Group
from sensorvet.pca.paper.networks import INPUTS, Networks

ROUNDS = 32
PERSISTENCE = 3
HIGHEST_SCORE = 2.0**12


class Scaling(NamedTuple):
    logarithmic: Flags
    mean: Floats
    deviation: Floats

    def standardized(self, counts: Floats) -> Floats:
        """NaN for a reading that has no logarithm."""
        logs = np.log2(np.where(counts > 0, counts, np.nan))
        return np.asarray((np.where(self.logarithmic, logs, counts) - self.mean) / self.deviation)


class Residuals(NamedTuple):
    singles: Floats
    groups: list[Group]
    group_matrices: Floats
    group_limits: Floats


@dataclass(frozen=True)
class Model:
    names: tuple[str, ...]
    scaling: Scaling
    # Scaled so that the sum of squares is 1 at the limit of T2.
    components: Floats
    limits: Floats
    spreads: Floats
    predictor: Residuals | Networks

    def t2(self, row: Floats) -> float:
        return float(np.sum((self.components @ row) ** 2))

    def _by_residuals(self, model: Residuals, row: Floats, lost: Flags) -> tuple[Floats, Floats]:
        repaired, replaced = row.copy(), lost.copy()
        for _ in range(ROUNDS):
            errors = model.singles @ repaired
            due = np.abs(errors) * np.where(replaced, 32, 1) > self.limits
            if not due.any():
                break
            worst = (due * np.abs(errors) / self.spreads).argmax()
            repaired[worst] -= errors[worst]
            replaced[worst] = True
        scores = np.where(lost, HIGHEST_SCORE, np.abs(row - repaired) / self.limits)
        highest, singly = 1.0, repaired
        for group, matrix, limit in zip(*model[1:], strict=True):
            trial = row - matrix @ row
            score = abs(singly[group.lead] - trial[group.lead]) / limit
            if score > highest and (np.abs(model.singles @ trial) <= self.limits).all():
                scores = np.maximum(np.abs(row - trial) / self.limits, lost * 1.001)
                scores[group.lead] = max(scores.max(), 1) + 0.001
                highest, repaired = score, trial
        return scores, repaired

    def _by_networks(
        self, row: Floats, predicted: Floats, lost: Flags, isolated: Flags
    ) -> tuple[Floats, Floats]:
        surprise = np.where(lost, HIGHEST_SCORE, np.abs(row - predicted) / self.limits)
        bad = lost | (isolated & (surprise > 1))
        while (surprise * ~bad).max() > 1 and self.t2(np.where(bad, predicted, row)) > 1:
            bad[(surprise * ~bad).argmax()] = True
        return surprise * bad, predicted

    def judge(self, counts: Floats) -> Iterator[tuple[Floats, bool]]:
        """For each row, the variables' scores, of which above 1 is bad, and whether it alarms."""
        history, running = list[Floats](), np.zeros(len(self.names))
        for row in self.scaling.standardized(counts):
            lost = ~np.isfinite(row)
            row = np.where(lost, history[-1] if history else 0, row)
            if isinstance(self.predictor, Residuals):
                scores, estimates = self._by_residuals(self.predictor, row, lost)
            else:
                predicted = (
                    self.predictor.predict(np.transpose(history)[:, None])[:, 0] if history else row
                )
                scores, estimates = self._by_networks(row, predicted, lost, running >= PERSISTENCE)
            running = (running + 1) * (scores > 1)
            repaired = np.where(scores > 1, estimates, row)
            history = [*history[1:], repaired] if history else [repaired] * INPUTS
            yield scores, scores.max() > 1 or self.t2(row) > 1
