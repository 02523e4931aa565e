"""The eit detector."""

# ruff: noqa: F401
from sensorvet.eit.detector import Detector
from sensorvet.status import FULL_SCALE, MISSING

# Generated from schema/eit.toml: reason
JUDGED = 0
REFERENCE = 1
GAP = 2
CLIPPED = 3
REPEATED = 4
NO_SIGNAL = 5
# End of generated text.
