"""A released name of `detection.sensor_scores`."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from sensorvet.detection.sensor_scores import anova_details, verdict_from_scores
from sensorvet.detection.verdict import Verdict
from sensorvet.table import Table


def sensor_verdict(
    table: Table, index: int, record: np.void, reasons: Mapping[int, str], **details: Any
) -> Verdict:
    """With the F ratio, for a table of the paper's method."""
    verdict = verdict_from_scores(table, index, record, reasons, **details)
    if table.method == "paper":
        verdict.details.update(anova_details(record))
    return verdict
