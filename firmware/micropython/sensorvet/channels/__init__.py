"""The channels detector."""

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

# The label `missing`, under a name that cannot be taken for the reading sensorvet.MISSING.
from sensorvet.channels.schema import MISSING as GAP

__all__ = [
    "ABSENT",
    "ACCEPTABLE",
    "CLEAN",
    "CLIPPED",
    "FLAT",
    "GAP",
    "INCONSISTENT",
    "NOISY",
    "SWAPPED",
    "SWING",
    "TOO_SHORT",
    "UNACCEPTABLE",
    "ChannelsResult",
    "Detector",
]
