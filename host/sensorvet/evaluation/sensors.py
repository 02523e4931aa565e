"""For a detector that scores each of its sensors: does it name the bad ones, and no others?"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TypedDict

import numpy as np

from sensorvet.arrays import Flags, Floats, Indices, Records
from sensorvet.detection.sensor_scores import scores_of
from sensorvet.detection.streams import StreamDetector
from sensorvet.evaluation.tables import by_file_name, grid, shares
from sensorvet.evaluation.tally import Outcomes, Tally
from sensorvet.evaluation.trials import UNTOUCHED, Trial
from sensorvet.recordings.signals import Signals
from sensorvet.reports.parts import Curves, Part

SNRS_DB = range(-50, 51, 5)
FIGURES = ("alarms", "float_alarms", "hits", "float_hits", "others_blamed", "float_agreement")
# The table by recording has room for so many conditions.
CONDITIONS_SHOWN = 5


class SensorFigures(TypedDict):
    """Shares are from 0 to 1. A condition, such as "5 dB", has `windows` and its shares by name."""

    method: str
    # By condition, over all recordings, and for each.
    pooled: dict[str, dict[str, float]]
    recordings: dict[str, dict[str, dict[str, float]]]
    # Over the recordings, when untouched.
    median_alarms: float
    highest_alarms: float
    # Hits at each of these SNRs.
    snr_db: list[int]
    curves: dict[str, list[float]]


def hits(scores: Floats, sensors: Sequence[int]) -> Flags:
    """Whether these sensors are named, and before any other."""
    own = scores[:, sensors].min(axis=1)
    return np.asarray((own > 1) & (own >= np.delete(scores, sensors, axis=1).max(axis=1)))


def others_blamed(scores: Floats, sensors: Sequence[int] = ()) -> Flags:
    return np.asarray((np.delete(scores, list(sensors), axis=1) > 1).any(axis=1))


def comes_first(scores: Floats, sensor: int | Indices) -> Flags:
    """Whether this sensor, or each window's own, heads those named. Unlike `hits`, a tie goes to
    the lower number, as in a verdict."""
    first: Flags = (scores.argmax(axis=-1) == sensor) & (scores.max(axis=-1) > 1)
    return first


def outcomes_of(scores: Floats, bad: Sequence[int], exact: Floats | None = None) -> Outcomes:
    """`scores` has a row a window, and `exact` the float model's for the same input."""
    figure, test = ("hits", hits) if bad else ("alarms", others_blamed)
    outcomes: Outcomes = {figure: test(scores, bad)}
    if bad:
        outcomes["others_blamed"] = others_blamed(scores, bad)
    if exact is not None:
        outcomes[f"float_{figure}"] = test(exact, bad)
        outcomes["float_agreement"] = ((scores > 1) == (exact > 1)).all(axis=1)
    return outcomes


@dataclass(frozen=True)
class SensorJudge:
    """A table and its float model. The samples of a trial are in the table's order and units."""

    detector: StreamDetector
    # In windows of the table's own length.
    float_scores: Callable[[Floats], Floats]

    def records(self, trial: Trial) -> Records:
        """Of the windows that count. A last one that is cut short does not, unless it is alone."""
        records = self.detector.records(Signals.of(trial.samples), trial.window)
        if trial.window:
            records = records[: max(len(trial.samples) // trial.window, 1)]
        return records[trial.counted]

    def scores(self, trial: Trial) -> Floats:
        return scores_of(self.detector.table, self.records(trial))

    def __call__(self, trial: Trial) -> Outcomes:
        exact = self.float_scores(trial.samples)[trial.counted] if trial.with_float else None
        return outcomes_of(self.scores(trial), trial.bad, exact)


def sensor_figures(method: str, tally: Tally, curves: Mapping[str, Tally]) -> SensorFigures:
    """Each of `curves` has one condition for each of `SNRS_DB`."""
    alarms = tally.by_condition()[UNTOUCHED].spread("alarms", max)
    return {
        "method": method,
        "pooled": tally.summaries(),
        "median_alarms": alarms["median"],
        "highest_alarms": alarms["worst"],
        "recordings": {name: each.summaries() for name, each in tally.by_recording().items()},
        "snr_db": list(SNRS_DB),
        "curves": {
            name: [point.figure("hits") for point in curve.by_condition().values()]
            for name, curve in curves.items()
        },
    }


def _main_shares(conditions: Mapping[str, Mapping[str, float]]) -> dict[str, float]:
    return {name: each["hits" if "hits" in each else "alarms"] for name, each in conditions.items()}


def sensor_parts(figures: SensorFigures) -> Iterator[Part]:
    pooled = figures["pooled"]
    yield grid(
        "Synthetic faults in the second halves; fixed point unless float",
        pooled.items(),
        [("windows", "{windows}"), *shares(*FIGURES)],
    )
    yield grid(
        "By recording; alarms when untouched: "
        f"median {figures['median_alarms']:.1%}, highest {figures['highest_alarms']:.1%}",
        [(name, _main_shares(each)) for name, each in by_file_name(figures["recordings"])],
        shares(*list(pooled)[:CONDITIONS_SHOWN]),
    )
    yield Curves("Hits against SNR", "SNR (dB)", figures["snr_db"], figures["curves"])
