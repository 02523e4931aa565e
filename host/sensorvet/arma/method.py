"""What the detector and the trainer ask of each method."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, ClassVar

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


class ArmaTrainer(ABC):
    """The steps of training in which the methods differ."""

    # What `--order auto` means.
    automatic_order: ClassVar[Order]
    # Whether it leaves room for the level to drift.
    follows_drift: ClassVar[bool]
    # Whether its limits come from the recordings, so that a sound one passes them.
    learns_limits: ClassVar[bool]

    @abstractmethod
    def find_cycle(
        self, samples: Sequence[Floats], rate_hz: float | None, segment: int
    ) -> tuple[Cycle, bool]:
        """The cycle, and whether the signal is like gait."""

    @abstractmethod
    def estimate(self, signals: Sequence[Floats], p: int, q: int, radius: float) -> Process:
        """`radius` is the largest that a root may have."""

    def with_limits(
        self,
        model: Model,
        recordings: Sequence[Floats],
        step: float,
        resolution: float,
        rate_hz: float | None,
        like_gait: bool,
    ) -> Model:
        """In peaks, `step` is the least error that the kernel's rounding cannot cause, and
        `resolution` the least change of a reading."""
        return model
