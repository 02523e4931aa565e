"""The arma detector."""

# ruff: noqa: F401
from sensorvet.arma.detector import Detector
from sensorvet.arma.schema import (
    CYCLE,
    GAIN,
    GOOD,
    HELD,
    MEDIUM,
    NOISE,
    RANGE,
    SPIKE,
    STOP,
    STOP_CAUSES,
    STUCK,
    WARNING,
)

# The cause `missing`, under a name that cannot be taken for the reading MISSING.
from sensorvet.arma.schema import MISSING as GAP
from sensorvet.status import MISSING
