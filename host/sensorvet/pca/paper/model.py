"""Float model of the paper's method, for rows in counts."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.pca.columns import matching
from sensorvet.pca.paper.networks import Networks
from sensorvet.pca.paper.schema import INPUTS
from sensorvet.pca.schema import MISSING_SCORE, PERSISTENCE


class Scaling(NamedTuple):
    logarithmic: Flags
    mean: Floats
    deviation: Floats

    def standardized(self, counts: Floats) -> Floats:
        """NaN for a reading that has no logarithm."""
        logs = np.log2(np.where(counts > 0, counts, np.nan))
        return np.asarray((np.where(self.logarithmic, logs, counts) - self.mean) / self.deviation)


@dataclass(frozen=True)
class PaperModel:
    """See `FloatModel`."""

    names: tuple[str, ...]
    scaling: Scaling
    # Scaled so that the sum of squares is 1 at the limit of T2.
    components: Floats
    # For the error of each variable's prediction: its limit, and its usual size.
    limits: Floats
    spreads: Floats
    predictor: Networks

    @property
    def uncovered(self) -> list[str]:
        return []

    def targets(self, quantities: Sequence[str], recognized: Mapping[str, int]) -> list[int]:
        """It knows nothing of carts, and goes by the columns' own names."""
        named: list[int] = np.flatnonzero(matching(self.names, "|".join(quantities))).tolist()
        return named or list(range(min(len(self.names), len(quantities))))

    def t2(self, row: Floats) -> float:
        return float(np.sum((self.components @ row) ** 2))

    def _test(
        self, row: Floats, history: list[Floats], lost: Flags, isolated: Flags
    ) -> tuple[Floats, Floats]:
        """Each variable's score and estimate."""
        predicted = self.predictor.predict(np.transpose(history)[:, None])[:, 0] if history else row
        surprise = np.where(lost, MISSING_SCORE, np.abs(row - predicted) / self.limits)
        bad = lost | (isolated & (surprise > 1))
        while (surprise * ~bad).max() > 1 and self.t2(np.where(bad, predicted, row)) > 1:
            bad[(surprise * ~bad).argmax()] = True
        return surprise * bad, predicted

    def judge(self, counts: Floats) -> Iterator[tuple[Floats, bool]]:
        history, bad_rows = list[Floats](), np.zeros(len(self.names))
        for row in self.scaling.standardized(counts):
            lost = ~np.isfinite(row)
            row = np.where(lost, history[-1] if history else 0, row)
            scores, estimates = self._test(row, history, lost, bad_rows >= PERSISTENCE)
            bad_rows = np.where(scores > 1, bad_rows + 1, 0)
            repaired = np.where(scores > 1, estimates, row)
            history = [*history[1:], repaired] if history else [repaired] * INPUTS
            yield scores, scores.max() > 1 or self.t2(row) > 1
