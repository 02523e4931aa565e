"""Fitting the paper's method, which takes only its reference from known-good frames."""

from collections.abc import Sequence

from sensorvet.arrays import Floats
from sensorvet.eit.method import EitTrainer
from sensorvet.eit.paper.model import PaperModel
from sensorvet.eit.ring import Ring
from sensorvet.eit.sensitivity import Physics
from sensorvet.errors import InputError


class PaperTrainer(EitTrainer):
    def fit(
        self, ring: Ring, physics: Physics, recordings: Sequence[Floats], width: int
    ) -> PaperModel:
        if not ring.is_reciprocal:
            raise InputError("the paper's method needs the same skip for driving and measuring")
        return PaperModel(ring, physics, width, recordings[-1].mean(axis=0) if recordings else None)
