"""Released names that nothing else needs."""

from sensorvet.arrays import Floats
from sensorvet.eit.adaptive.evidence import SCORE_STEP
from sensorvet.eit.adaptive.schema import SLACK_SHIFT
from sensorvet.eit.method import FloatModel
from sensorvet.eit.schema import Label, Reason
from sensorvet.table.records import names_of

LEAST_BAD_SCORE = 1 + SCORE_STEP
SLACK = 1 / 2**SLACK_SHIFT
LABELS = names_of(Label)
INCONSISTENT, DISPLACED, STUCK, OPEN, SWAPPED = list(Label)[1:]
REFERENCE, REPEATED = Reason.REFERENCE, Reason.REPEATED


def float_scores(model: FloatModel, frames: Floats, window: int = 1) -> Floats:
    """For each window, each electrode's score by the float model: above 1 is bad."""
    return model.scores(frames, window)
