"""What the detector and training ask of each method."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar, Protocol

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.detection.methods import DetectorMethod
from sensorvet.eit.ring import Ring
from sensorvet.eit.schema import BASIS_TAG, WEIGHT_BITS, WEIGHTS_TAG, Label
from sensorvet.eit.sensitivity import Physics
from sensorvet.table.kinds import Method


class EitMethod(DetectorMethod, ABC):
    # Whether it learns from the stream. If not, a calibration holds only at the table's own scale.
    learns: ClassVar[bool] = False

    @property
    def measure_skip(self) -> int | None:
        """None if the method needs it to be the drive pairs' skip."""
        return None

    @property
    @abstractmethod
    def weights(self) -> Floats:
        """Of each change, in the full or half frames that the method works on."""

    @abstractmethod
    def precision(self, sound_changes: Floats) -> Floats:
        """Of the weighted changes, for a repair. It may learn from those of the sound frames."""

    def details(self, record: np.void) -> dict[str, Any]:
        """What the method adds to a verdict."""
        return {}

    def describe(self) -> dict[str, Any]:
        return {"learns": self.learns}


class LeaveOutMethod(EitMethod):
    """A method that leaves out one electrode at a time, as c_core/src/eit/leave_out.h."""

    @property
    def weights(self) -> Floats:
        return np.asarray(np.frombuffer(self.table.sections[WEIGHTS_TAG], "<i2") / 2**WEIGHT_BITS)

    def precision(self, sound_changes: Floats) -> Floats:
        """P = I - B'B"""
        (basis,) = self.table.matrices(BASIS_TAG)
        return np.asarray(np.eye(basis.shape[1]) - basis.T @ basis)


class FloatModel(Protocol):
    """A method in floating point, with all that its table will hold."""

    # The method in the table's header, and the last of the labels that the table lists.
    header: ClassVar[Method]
    gravest_label: ClassVar[Label]

    @property
    def ring(self) -> Ring: ...

    @property
    def weights(self) -> Floats: ...

    @property
    def reference(self) -> Floats | None: ...

    def sections(self) -> dict[str, bytes]:
        """Those that not every method has."""

    def scores(self, frames: Floats, window: int = 1) -> Floats:
        """For each window, each electrode's score over its limit: above 1 is bad."""


class EitTrainer(ABC):
    @abstractmethod
    def fit(
        self, ring: Ring, physics: Physics, recordings: Sequence[Floats], width: int
    ) -> FloatModel:
        """For frames of `width` values. With no recordings, from the physics alone."""
