"""Counting what a table made of each unit, and summing it up."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple, Self, TypedDict

import numpy as np
from numpy.typing import NDArray

from sensorvet.arrays import Flags, Records
from sensorvet.detection.verdict import OUTCOMES, Outcome
from sensorvet.evaluation.trials import Trial

# One for each unit: mostly true or false, as whether it alarmed.
Values = Sequence[Any] | NDArray[Any]
# By the name of the figure that they make.
Outcomes = dict[str, Values]
Statistic = Callable[[list[Any]], Any]


def called(verdict: Outcome, records: Records) -> Flags:
    """Which units the kernel gave this verdict."""
    return np.asarray(records["verdict"] == OUTCOMES.index(verdict))


def mean(values: Values) -> float:
    return float(np.mean(values))


def median(values: Values) -> float:
    return float(np.median(values))


def frequencies(labels: list[str]) -> dict[str, int]:
    """The commonest first."""
    return dict(Counter(labels).most_common())


class Spread(TypedDict):
    """One figure over the recordings. `pooled` weighs each unit alike."""

    median: float
    worst: float
    pooled: float
    recordings: dict[str, float]


class _Entry(NamedTuple):
    condition: str
    recording: str | None
    outcomes: dict[str, list[Any]]


class Tally:
    """Outcomes, filed by condition and by recording. Everything keeps the order in which it came.

    Args:
        unit: What an outcome is of, such as "windows": the key of their number in a summary.
        statistics: For a figure that is not the mean of its outcomes, what makes it of them.
    """

    def __init__(self, unit: str = "units", **statistics: Statistic) -> None:
        self._unit, self._statistics = unit, statistics
        self._entries: list[_Entry] = []

    def add(self, outcomes: Outcomes, condition: str = "", recording: str | None = None) -> None:
        """Outcomes with no `recording` count only where the recordings are pooled."""
        lists = {
            figure: values.tolist() if isinstance(values, np.ndarray) else list(values)
            for figure, values in outcomes.items()
        }
        self._entries.append(_Entry(condition, recording, lists))

    def run(
        self,
        judge: Callable[[Trial], Outcomes],
        trials: Iterable[Trial],
        recording: str | None = None,
    ) -> Self:
        """Add what `judge` makes of each trial. The result is a tally of these trials alone."""
        start = len(self._entries)
        for trial in trials:
            self.add(judge(trial), trial.condition, recording)
        return self._holding(self._entries[start:])

    def _holding(self, entries: Iterable[_Entry]) -> Self:
        part = type(self)(self._unit, **self._statistics)
        part._entries = list(entries)
        return part

    def _grouped(self, key: Callable[[_Entry], str | None]) -> dict[str, Self]:
        groups: dict[str, list[_Entry]] = {}
        for entry in self._entries:
            if (name := key(entry)) is not None:
                groups.setdefault(name, []).append(entry)
        return {name: self._holding(entries) for name, entries in groups.items()}

    def by_condition(self) -> dict[str, Self]:
        return self._grouped(lambda entry: entry.condition)

    def by_recording(self) -> dict[str, Self]:
        return self._grouped(lambda entry: entry.recording)

    def without_empty(self) -> Self:
        """Less the trials in which no unit counted, as in a recording that was too short."""
        return self._holding(entry for entry in self._entries if any(entry.outcomes.values()))

    def outcomes(self, figure: str) -> list[Any]:
        return [value for entry in self._entries for value in entry.outcomes.get(figure, ())]

    def count(self, figure: str) -> int:
        return sum(len(entry.outcomes.get(figure, ())) for entry in self._entries)

    def total(self, figure: str) -> int:
        """In how many units it was so."""
        return int(np.count_nonzero(self.outcomes(figure)))

    def figure(self, name: str) -> Any:
        statistic: Statistic = self._statistics.get(name, mean)
        return statistic(self.outcomes(name))

    def figures(self) -> dict[str, Any]:
        """All those that have outcomes."""
        names = dict.fromkeys(name for entry in self._entries for name in entry.outcomes)
        return {name: self.figure(name) for name in names if self.count(name)}

    def summary(self) -> dict[str, Any]:
        """The figures, after the number of units. Some figures may rest on fewer."""
        figures = self.figures()
        return {self._unit: max(map(self.count, figures), default=0), **figures}

    def summaries(self) -> dict[str, Any]:
        """By condition."""
        return {condition: each.summary() for condition, each in self.by_condition().items()}

    def spread(self, figure: str, worst: Callable[[list[float]], float]) -> Spread:
        """Over the recordings that have the figure. `worst` is min or max."""
        recordings = {
            name: each.figure(figure)
            for name, each in self.by_recording().items()
            if each.count(figure)
        }
        values = list(recordings.values())
        return Spread(
            median=median(values),
            worst=worst(values),
            pooled=self.figure(figure),
            recordings=recordings,
        )
