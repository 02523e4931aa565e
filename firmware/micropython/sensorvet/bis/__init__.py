"""The bis detector."""

# ruff: noqa: F401
from sensorvet.bis.detector import Detector
from sensorvet.bis.schema import BAD, CORRECTABLE, GOOD, NO_ARC, NOT_TISSUE, STEP
from sensorvet.status import FAULT, OK, SATURATED, UNKNOWN, Error
