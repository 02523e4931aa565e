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
    STUCK,
    WARNING,
)
from sensorvet.arma.schema import MISSING as GAP
