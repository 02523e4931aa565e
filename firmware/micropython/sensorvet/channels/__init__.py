"""The channels detector."""

# ruff: noqa: F401
from sensorvet.channels.detector import ChannelsResult, Detector
from sensorvet.channels.schema import (
    ABSENT,
    ACCEPTABLE,
    CLEAN,
    CLIPPED,
    FLAT,
    INCONSISTENT,
    NOISY,
    SWAPPED,
    SWING,
    TOO_SHORT,
    UNACCEPTABLE,
)
from sensorvet.channels.schema import MAX_WINDOW as LONGEST
from sensorvet.channels.schema import MIN_WINDOW as SHORTEST

# The label `missing`, under a name that cannot be taken for the reading MISSING.
from sensorvet.channels.schema import MISSING as GAP
from sensorvet.scores import HIGHEST_SCORE, SCORE_LIMIT
from sensorvet.status import FULL_SCALE, MISSING, SATURATED
