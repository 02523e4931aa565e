"""The released tally of eit and channels, in terms of `evaluation`."""

from collections.abc import Sequence
from typing import Any

from sensorvet.arrays import Floats
from sensorvet.evaluation import sensors, tally

SNRS_DB = sensors.SNRS_DB


class Tally:
    """For each condition, the outcome of every window."""

    def __init__(self) -> None:
        self._added: list[tuple[tally.Outcomes, str]] = []

    def add(
        self, condition: str, bad: Sequence[int], scores: Floats, exact: Floats | None = None
    ) -> None:
        """`exact` has the float model's scores for the same input."""
        self._added.append((sensors.outcomes_of(scores, bad, exact), condition))

    def merge(self, other: "Tally") -> None:
        self._added += other._added

    def rates(self) -> dict[str, dict[str, Any]]:
        return _joined({"": self}).summaries()


def _joined(by_recording: dict[str, Tally]) -> tally.Tally:
    joined = tally.Tally("windows")
    for recording, each in by_recording.items():
        for outcomes, condition in each._added:
            joined.add(outcomes, condition, recording)
    return joined


def summary(method: str, tallies: dict[str, Tally], curves: dict[str, Tally]) -> dict[str, Any]:
    """`tallies` is by recording. Each of `curves` has one condition for each SNR."""
    lines = {name: _joined({"": curve}) for name, curve in curves.items()}
    return dict(sensors.sensor_figures(method, _joined(tallies), lines))
