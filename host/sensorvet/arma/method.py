"""What the detector and the trainer ask of each method."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from sensorvet.arma.model import Cycle, Model
from sensorvet.arma.order import Order
from sensorvet.arma.process import Process
from sensorvet.arma.schema import PEAK_BITS, SAMPLE_BITS, Parameters
from sensorvet.arrays import Floats
from sensorvet.detection.methods import DetectorMethod
from sensorvet.detection.verdict import Verdict
from sensorvet.table import Table


class ArmaMethod(DetectorMethod):
    """As it stands, a method whose limits never change."""

    # Whether it tests the cycle, and keeps an outlier from the predictor.
    has_further_tests: ClassVar[bool] = True

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.parameters = parameters = Parameters.read(table)
        # One peak in the kernel's units, and then the middle of the range and one peak in counts.
        self.unit = max(parameters.peak, 2.0**-PEAK_BITS)
        self.middle = parameters.lowest + 2.0 ** (parameters.range_bits - 1)
        self.peak = self.unit * 2.0 ** (parameters.range_bits - SAMPLE_BITS)

    def scales_of_limits(self, verdicts: Iterable[Verdict]) -> Iterator[float]:
        """What the error limits were multiplied by in each segment of a stream."""
        return (1.0 for _ in verdicts)

    def typical(self, force: Floats, scale: float, rng: np.random.Generator) -> Floats:
        """Counts that suit the table, made from synthetic gait. They are values times `scale`."""
        share = 0.5 + (force - force.mean()) / force.max() / 8
        return np.asarray(self.parameters.lowest + 2**self.parameters.range_bits * share)

    def describe(self) -> dict[str, Any]:
        return {
            "limit_scales": [1, 1],
            "cycle_test": self.has_further_tests and self.parameters.debounce > 0,
            "gain_limits": [],
        }


class Recipe(NamedTuple):
    """The steps of training in which the methods differ."""

    # What `--order auto` means.
    automatic_order: Order
    # From the signals, the two orders and the largest radius of a root.
    estimate: Callable[[Sequence[Floats], int, int, float], Process]
    # From the samples, their rate and the segment's length: the cycle, and whether it is gait's.
    find_cycle: Callable[[Sequence[Floats], float | None, int], tuple[Cycle, bool]]
    follows_drift: bool
    # As `learn_adaptive_limits`; None if the limits are not learned.
    learn_limits: (
        Callable[[Model, Sequence[Floats], float, float, float | None, bool], Model] | None
    )
