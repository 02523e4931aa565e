"""From clean sweeps to an instrument's tolerances, and from further classes to a tree of types."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from sensorvet.bis import simulation
from sensorvet.bis.analysis import Analysis
from sensorvet.bis.fit import schema
from sensorvet.bis.fit.assessment import SHORT_SWEEP_TYPE, assess, grade
from sensorvet.bis.fit.tolerance_learning import EXPLORING, TIGHTEST, learn_tolerances
from sensorvet.bis.fit.tolerances import Tolerances
from sensorvet.bis.fit.type_tree import type_tree
from sensorvet.bis.labelled import Groups, limits_for, ordered_labels
from sensorvet.bis.method import BisTrainer
from sensorvet.bis.model import Classifier
from sensorvet.bis.reasons import CLEAN, DELAY, FAULT_LABELS
from sensorvet.bis.screen import Limits
from sensorvet.bis.sweep import Series, Sweep
from sensorvet.errors import InputError

SIMULATED_PER_CLASS = 150
LONGEST_DELAY_NS = 1e6
# The fit names noise itself, so its screen turns away only a curve that has no shape at all.
SHAPELESS = 0.12


@dataclass(frozen=True)
class FitClassifier(Classifier):
    tolerances: Tolerances

    method = "default"
    further_labels = (*FAULT_LABELS.values(), DELAY)

    def analyse(self, sweep: Sweep) -> Analysis:
        return assess(sweep, self.limits, self.tolerances)

    def classify(self, analysis: Analysis) -> str:
        return grade(analysis, self.tolerances, self.root.classify if self.root else None).label

    def further_sections(self) -> dict[str, bytes]:
        classes = self.labels
        short_label = classes.index(SHORT_SWEEP_TYPE) if SHORT_SWEEP_TYPE in classes else 0
        return {schema.Tolerances.TAG: self.tolerances.pack(len(classes), short_label)}


def _is_clean_only(series: Sequence[Series]) -> bool:
    return {each.label for each in series if each.sweeps} == {CLEAN}


class FitTrainer(BisTrainer):
    """`delay_ns` is the usual delay, if it is known. If `verbose`, it logs what it leaves out."""

    reported_classes = (CLEAN,)

    def __init__(
        self, simulation_seed: int = 0, delay_ns: float | None = None, verbose: bool = False
    ) -> None:
        super().__init__()
        if delay_ns is not None and not abs(delay_ns) <= LONGEST_DELAY_NS:
            raise InputError(f"--delay-ns is a number within ±{LONGEST_DELAY_NS:,.0f}")
        self._simulation_seed, self._delay_ns, self._verbose = simulation_seed, delay_ns, verbose

    def _analyse(self, sweep: Sweep, limits: Limits) -> Analysis:
        return assess(sweep, replace(limits, roughness=SHAPELESS), EXPLORING)

    def check(self, series: Sequence[Series]) -> None:
        if not _is_clean_only(series):
            super().check(series)

    @cached_property
    def _simulated(self) -> Groups:
        synthetic = simulation.simulate(SIMULATED_PER_CLASS, self._simulation_seed)
        return self.groups(synthetic, Limits(simulation.TOP_HZ))

    def fit(self, series: Sequence[Series], scheme: str, seed: int) -> FitClassifier:
        self.check(series)
        limits = limits_for(series)
        if _is_clean_only(series):
            root, tightest = None, TIGHTEST
        else:
            root = type_tree(self._groups_of_every_class(series, limits), self._simulated)
            # A faulty set-up is often noisier too, and must still be named by its class.
            tightest = Tolerances()
        clean = [sweep for each in series if each.label == CLEAN for sweep in each.sweeps]
        analyses = [self.analyse(sweep, limits) for sweep in clean]
        tolerances = learn_tolerances(
            analyses, limits.top_hz, tightest, self._delay_ns, quiet=not self._verbose
        )
        limits = replace(limits, roughness=SHAPELESS)
        return FitClassifier(ordered_labels(series), limits, root, tolerances)
