"""The classifier in floating point: what training produces."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.bis.analysis import Analysis
from sensorvet.bis.screen import Limits
from sensorvet.bis.sweep import Sweep
from sensorvet.table.kinds import Method


@dataclass(frozen=True, eq=False)
class Stage:
    """One linear discriminant. Each output names a class, or the stage that decides further."""

    features: Sequence[int]
    weights: Floats  # one row an output: bias, then one weight a feature
    targets: Sequence["str | Stage"]

    def classify(self, features: Floats) -> str:
        scores = self.weights[:, 0] + self.weights[:, 1:] @ features[list(self.features)]
        target = self.targets[int(np.argmax(scores))]
        return target if isinstance(target, str) else target.classify(features)

    def flatten(self) -> list["Stage"]:
        """This stage and all below it, each before those it leads to."""
        below = [target.flatten() for target in self.targets if isinstance(target, Stage)]
        return [self, *(stage for branch in below for stage in branch)]


def binary_stage(
    features: Sequence[int], weights: Floats, positive: str | Stage, negative: str | Stage
) -> Stage:
    """From a discriminant with targets of +-1 to the one-hot form that all stages share."""
    half = np.eye(1, len(weights))[0] / 2
    return Stage(features, np.array([half + weights / 2, half - weights / 2]), (positive, negative))


@dataclass(frozen=True)
class Classifier(ABC):
    """All that a table holds. Each method that is trained has a subclass."""

    labels: Sequence[str]  # of the classes that it learned
    limits: Limits
    root: Stage | None  # None if it names no types

    # As the table's header has it.
    method: ClassVar[Method]
    # The method's own, which follow the classes in the table.
    further_labels: ClassVar[Sequence[str]] = ()

    @abstractmethod
    def analyse(self, sweep: Sweep) -> Analysis: ...

    @abstractmethod
    def classify(self, analysis: Analysis) -> str: ...

    def further_sections(self) -> dict[str, bytes]:
        """By tag, those beside the limits and the stages."""
        return {}
