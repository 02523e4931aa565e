"""What the trainers of the methods share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from statistics import median_low

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.bis.analysis import Analysis
from sensorvet.bis.model import Classifier
from sensorvet.bis.reasons import CLEAN, EXPLANATIONS, UNKNOWN
from sensorvet.bis.schema import Reason
from sensorvet.bis.screen import Limits
from sensorvet.bis.sweep import Series, Sweep
from sensorvet.errors import InputError

MOST_CLASSES = 12

# The label and features of each series.
Groups = Sequence[tuple[str, Floats]]


def ordered_labels(series: Sequence[Series]) -> list[str]:
    return sorted({each.label for each in series}, key=lambda label: (label != CLEAN, label))


def check_classes(series: Sequence[Series]) -> None:
    labels = ordered_labels([each for each in series if each.sweeps])
    if CLEAN not in labels or UNKNOWN in labels or not 2 <= len(labels) <= MOST_CLASSES:
        raise InputError(
            f"training needs a class `{CLEAN}` and 1 to {MOST_CLASSES - 1} others, "
            f"none named `{UNKNOWN}`; found {', '.join(labels) or 'none'}"
        )


def limits_for(series: Sequence[Series]) -> Limits:
    return Limits(median_low(float(sweep.frequency_hz[-1]) for s in series for sweep in s.sweeps))


class MethodTrainer(ABC):
    """Remembers each sweep's analysis, which involves no learning, from one fit to the next."""

    # The classes whose unusable sweeps `fit` reports itself.
    reported_classes: Sequence[str] = ()

    def __init__(self) -> None:
        self._analyses: dict[tuple[Sweep, Limits], Analysis] = {}

    @abstractmethod
    def _analyse(self, sweep: Sweep, limits: Limits) -> Analysis: ...

    @abstractmethod
    def fit(self, series: Sequence[Series], scheme: str, seed: int) -> Classifier:
        """`scheme` and `seed` are for the paper's search."""

    def check(self, series: Sequence[Series]) -> None:
        """Refuses classes that the method cannot learn from."""
        check_classes(series)

    def analyse(self, sweep: Sweep, limits: Limits) -> Analysis:
        """The features to learn from."""
        if (sweep, limits) not in self._analyses:
            self._analyses[sweep, limits] = self._analyse(sweep, limits)
        return self._analyses[sweep, limits]

    def analyse_for(self, model: Classifier, sweep: Sweep) -> Analysis:
        """What `model` classifies."""
        return model.analyse(sweep)

    def groups(self, series: Sequence[Series], limits: Limits) -> Groups:
        """The features of the sweeps that can be judged."""
        groups = []
        for each in series:
            analyses = [self.analyse(sweep, limits) for sweep in each.sweeps]
            if rows := [analysis.features for analysis in analyses if analysis.has_features]:
                groups.append((each.label, np.array(rows)))
        return groups

    def _groups_of_every_class(self, series: Sequence[Series], limits: Limits) -> Groups:
        groups = self.groups(series, limits)
        usable = {label for label, _ in groups}
        if lost := [each for each in series if each.sweeps and each.label not in usable]:
            why = EXPLANATIONS[self.analyse(lost[0].sweeps[0], limits).reason or Reason.NO_ARC]
            raise InputError(f"no sweep of class {lost[0].label} can be used: {why}")
        return groups
