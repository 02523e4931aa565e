"""The host's side of c_core/src/naming.c: verdicts that name sensors, and the paper's test."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sensorvet.arrays import Flags, Floats, Records
from sensorvet.detector import explain
from sensorvet.kinds import OUTCOMES, Verdict
from sensorvet.table import Table

SCORE_LIMIT = 256
SIGNIFICANCE = 0.05
_SCALARS = ("verdict", "reason", "label", "length", "worst", "bad", "f_ratio")
SENSOR_RESULT = [*((name, "<i4") for name in _SCALARS), ("scores", "<i4", 32)]


def label_of(table: Table, record: np.void) -> str:
    number = int(record["label"])
    return table.labels[number] if 0 <= number < len(table.labels) else "unknown"


def sensor_verdict(
    table: Table, index: int, record: np.void, reasons: Mapping[int, str], **details: Any
) -> Verdict:
    scores = record["scores"][: len(table.sensors)].tolist()
    ranked = sorted(range(len(scores)), key=lambda sensor: -scores[sensor])
    named = tuple(table.sensors[sensor] for sensor in ranked if scores[sensor] > SCORE_LIMIT)
    details["scores"] = [round(score / SCORE_LIMIT, 3) for score in scores]
    if table.method == "paper":
        details["f_ratio"] = round(int(record["f_ratio"]) / 256, 2)
    outcome, reason = OUTCOMES[int(record["verdict"])], explain(int(record["reason"]), reasons)
    return Verdict(index, outcome, label_of(table, record), named, reason, details)


def critical_values(sensors: int, significance: float = SIGNIFICANCE) -> tuple[float, float]:
    """Of F, and of t on both sides."""
    from scipy.special import fdtri, stdtrit

    freedom = sensors * (sensors - 2)
    return float(fdtri(sensors - 1, freedom, 1 - significance)), float(
        stdtrit(freedom, 1 - significance / 2)
    )


def anova(errors: Floats, critical: tuple[float, float], sign: int) -> tuple[float, Floats]:
    """The F ratio of the rows, less their diagonal, and each row's lead in LSDs over the median."""
    count = len(errors)
    groups = errors[~np.eye(count, dtype=bool)].reshape(count, -1)
    means, within = groups.mean(axis=1), max(groups.var(axis=1, ddof=1).mean(), 1e-300)
    f_ratio = float((count - 1) * means.var(ddof=1) / within)
    lead = sign * (means - np.sort(means)[(count - 1) // 2])
    scores = lead / (critical[1] * np.sqrt(2 * within / (count - 1)))
    return f_ratio, scores.clip(0, None if f_ratio > critical[0] else 1)


def scores_of(table: Table, records: Records) -> Floats:
    """For each window, each sensor's score: above 1 is bad."""
    return np.asarray(records["scores"][:, : len(table.sensors)] / SCORE_LIMIT)


def hits(scores: Floats, sensors: Sequence[int]) -> Flags:
    """Whether these sensors are named, and before any other."""
    own = scores[:, sensors].min(axis=1)
    return np.asarray((own > 1) & (own >= np.delete(scores, sensors, axis=1).max(axis=1)))


def others_blamed(scores: Floats, sensors: Sequence[int] = ()) -> Flags:
    return np.asarray((np.delete(scores, list(sensors), axis=1) > 1).any(axis=1))
