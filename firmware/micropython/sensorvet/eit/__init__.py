"""The eit detector."""

# ruff: noqa: F401
from sensorvet.eit.detector import Detector
from sensorvet.status import FULL_SCALE, MISSING

# Generated from schema/eit.toml: label reason
CLEAN = 0
INCONSISTENT = 1
DISPLACED = 2
STUCK = 3
OPEN = 4
SWAPPED = 5
JUDGED = 0
REFERENCE = 1
GAP = 2
CLIPPED = 3
REPEATED = 4
NO_SIGNAL = 5
# End of generated text.
