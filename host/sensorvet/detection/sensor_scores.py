"""The host's side of c_core/src/scores.c: from each sensor's score to a verdict."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sensorvet.arrays import Floats, Records
from sensorvet.detection.detector import explain
from sensorvet.detection.verdict import OUTCOMES, Verdict
from sensorvet.table import Table

# Generated from schema/sensors.toml: MAX_SENSORS SCORE_BITS SCORE_LIMIT sensor_result
MAX_SENSORS = 32
SCORE_BITS = 8
# Scores are Q8, and a sensor is bad above this one.
SCORE_LIMIT = 256
SENSOR_RESULT = [
    ("verdict", "<i4"),
    ("reason", "<i4"),
    ("label", "<i4"),
    ("length", "<i4"),
    ("worst", "<i4"),
    ("bad", "<i4"),
    ("f_ratio", "<i4"),
    ("scores", "<i4", 32),
]
# End of generated text.


def label_of(table: Table, record: np.void) -> str:
    number = int(record["label"])
    return table.labels[number] if 0 <= number < len(table.labels) else "unknown"


def verdict_from_scores(
    table: Table, index: int, record: np.void, reasons: Mapping[int, str], **details: Any
) -> Verdict:
    scores = record["scores"][: len(table.sensors)].tolist()
    ranked = sorted(range(len(scores)), key=lambda sensor: -scores[sensor])
    named = tuple(table.sensors[sensor] for sensor in ranked if scores[sensor] > SCORE_LIMIT)
    details["scores"] = [round(score / SCORE_LIMIT, 3) for score in scores]
    outcome, reason = OUTCOMES[int(record["verdict"])], explain(int(record["reason"]), reasons)
    return Verdict(index, outcome, label_of(table, record), named, reason, details)


def anova_details(record: np.void) -> dict[str, Any]:
    """What a method that scores by an analysis of variance adds to a verdict."""
    return {"f_ratio": round(int(record["f_ratio"]) / 2**SCORE_BITS, 2)}


def scores_of(table: Table, records: Records) -> Floats:
    """For each window, each sensor's score: above 1 is bad."""
    return np.asarray(records["scores"][:, : len(table.sensors)] / SCORE_LIMIT)
