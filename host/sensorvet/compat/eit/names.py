"""Released names that nothing else needs."""

from sensorvet.eit.adaptive.evidence import SCORE_STEP
from sensorvet.eit.adaptive.schema import SLACK_SHIFT
from sensorvet.eit.schema import Label, Reason
from sensorvet.table.records import names_of

LEAST_BAD_SCORE = 1 + SCORE_STEP
SLACK = 1 / 2**SLACK_SHIFT
LABELS = names_of(Label)
INCONSISTENT, DISPLACED, STUCK, OPEN, SWAPPED = list(Label)[1:]
REFERENCE, REPEATED = Reason.REFERENCE, Reason.REPEATED
