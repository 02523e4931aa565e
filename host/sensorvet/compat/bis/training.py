"""The released `Model` and `Trainer`, each of which stands for any method."""

from collections.abc import Sequence
from dataclasses import dataclass

from sensorvet.bis.analysis import Analysis
from sensorvet.bis.fit.tolerances import Tolerances
from sensorvet.bis.fit.training import FitClassifier
from sensorvet.bis.labelled import Groups
from sensorvet.bis.model import Classifier, Stage
from sensorvet.bis.paper.training import PaperClassifier
from sensorvet.bis.screen import Limits
from sensorvet.bis.sweep import Series, Sweep
from sensorvet.bis.training import trainer_for
from sensorvet.compat.bis.tail_model import TailClassifier
from sensorvet.table.kinds import Method


@dataclass(frozen=True)
class Model:
    """It has the members of a `Classifier`, so `to_table` takes it."""

    method: Method
    labels: Sequence[str]
    limits: Limits
    root: Stage | None  # None if it names no types
    tolerances: Tolerances | None = None  # None if it only names types

    @property
    def _classifier(self) -> Classifier:
        if self.tolerances:
            return FitClassifier(self.labels, self.limits, self.root, self.tolerances)
        kind = PaperClassifier if self.method == "paper" else TailClassifier
        return kind(self.labels, self.limits, self.root)

    @property
    def further_labels(self) -> Sequence[str]:
        return self._classifier.further_labels

    def further_sections(self) -> dict[str, bytes]:
        return self._classifier.further_sections()

    def classify(self, analysis: Analysis) -> str:
        return self._classifier.classify(analysis)


@dataclass
class Trainer:
    method: Method
    most_features: int | None = None
    simulation_seed: int = 0
    delay_ns: float | None = None
    verbose: bool = False

    def __post_init__(self) -> None:
        self._trainer = trainer_for(
            self.method, self.most_features, self.simulation_seed, self.delay_ns, self.verbose
        )

    def analyse(self, sweep: Sweep, limits: Limits) -> Analysis:
        return self._trainer.analyse(sweep, limits)

    def analyse_for(self, model: Model, sweep: Sweep) -> Analysis:
        return self._trainer.analyse_for(model._classifier, sweep)

    def groups(self, series: Sequence[Series], limits: Limits) -> Groups:
        return self._trainer.groups(series, limits)

    def fit(self, series: Sequence[Series], scheme: str, seed: int) -> Model:
        fitted = self._trainer.fit(series, scheme, seed)
        tolerances = fitted.tolerances if isinstance(fitted, FitClassifier) else None
        return Model(self.method, fitted.labels, fitted.limits, fitted.root, tolerances)
