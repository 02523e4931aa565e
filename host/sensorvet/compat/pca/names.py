"""Released names of `pca` that today's code has no use for."""

from collections.abc import Sequence

from sensorvet.detection.verdict import Verdict
from sensorvet.pca.detector import PcaDetector
from sensorvet.pca.legacy.leave_out.method import LeaveOutMethod
from sensorvet.pca.relations.method import RelationsMethod
from sensorvet.pca.schema import MAX_VARIABLES, MIN_VARIABLES, Label

REASONS = {**RelationsMethod.reasons, **LeaveOutMethod.reasons}
TRANSIENT, PERSISTENT, NO_GAS_EXCHANGE = Label.TRANSIENT, Label.PERSISTENT, Label.NO_GAS_EXCHANGE
WIDTHS = range(MIN_VARIABLES, MAX_VARIABLES + 1)


def deciding_scores(detector: PcaDetector, verdicts: Sequence[Verdict]) -> list[float]:
    return [detector.method.deciding_score(each.details) for each in verdicts]
