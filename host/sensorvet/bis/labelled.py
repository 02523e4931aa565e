"""What training takes from labelled series as a whole: their classes, and their top frequency."""

from collections.abc import Sequence
from statistics import median_low

from sensorvet.arrays import Floats
from sensorvet.bis.reasons import CLEAN, UNKNOWN
from sensorvet.bis.screen import Limits
from sensorvet.bis.sweep import Series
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
