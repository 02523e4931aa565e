"""From labelled series to the paper's classifier."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.bis.analysis import Analysis
from sensorvet.bis.labelled import Groups, limits_for, ordered_labels
from sensorvet.bis.method import BisTrainer
from sensorvet.bis.model import Classifier
from sensorvet.bis.paper.features import analyse
from sensorvet.bis.paper.selection import FOLDS
from sensorvet.bis.paper.tree import PAPER_FEATURES, paper_tree
from sensorvet.bis.reasons import UNKNOWN
from sensorvet.bis.schema import FEATURES
from sensorvet.bis.screen import Limits
from sensorvet.bis.sweep import Series, Sweep
from sensorvet.errors import InputError


@dataclass(frozen=True)
class PaperClassifier(Classifier):
    method = "paper"

    def analyse(self, sweep: Sweep) -> Analysis:
        return analyse(sweep, self.limits)

    def classify(self, analysis: Analysis) -> str:
        if self.root and analysis.has_features:
            return self.root.classify(analysis.features)
        return UNKNOWN


def pooled(groups: Groups) -> tuple[Floats, list[str]]:
    """The features and label of every sweep, whatever its series."""
    labels = [label for label, rows in groups for _ in rows]
    if len(labels) < FOLDS:
        raise InputError(f"{FOLDS}-fold cross-validation needs {FOLDS} sweeps to train on")
    return np.concatenate([rows for _, rows in groups]), labels


class PaperTrainer(BisTrainer):
    def __init__(self, most_features: int | None = None) -> None:
        super().__init__()
        self._most_features = PAPER_FEATURES if most_features is None else most_features
        if not 1 <= self._most_features <= FEATURES:
            raise InputError(f"--features is from 1 to {FEATURES}")

    def _analyse(self, sweep: Sweep, limits: Limits) -> Analysis:
        return analyse(sweep, limits)

    def analyse_for(self, model: Classifier, sweep: Sweep) -> Analysis:
        """The same as it learned from, so it is not worked out again."""
        return self.analyse(sweep, model.limits)

    def fit(self, series: Sequence[Series], scheme: str, seed: int) -> PaperClassifier:
        self.check(series)
        limits = limits_for(series)
        features, labels = pooled(self._groups_of_every_class(series, limits))
        rng = np.random.default_rng(seed)
        root = paper_tree(features, labels, scheme, self._most_features, rng)
        return PaperClassifier(ordered_labels(series), limits, root)
