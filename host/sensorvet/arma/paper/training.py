"""The paper fits the two parts of the process in turn, and keeps its own bands."""

from collections.abc import Sequence

from sensorvet.arma.cycles import regular_cycle
from sensorvet.arma.method import ArmaTrainer
from sensorvet.arma.model import Cycle
from sensorvet.arma.process import Process, fit_as_the_paper
from sensorvet.arrays import Floats


class PaperTrainer(ArmaTrainer):
    automatic_order = "eigenvalues"
    follows_drift = False
    learns_limits = False

    def find_cycle(
        self, samples: Sequence[Floats], rate_hz: float | None, segment: int
    ) -> tuple[Cycle, bool]:
        return regular_cycle(samples), False

    def estimate(self, signals: Sequence[Floats], p: int, q: int, radius: float) -> Process:
        return fit_as_the_paper(signals, p, q, radius)
