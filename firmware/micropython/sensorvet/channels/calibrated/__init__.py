"""The method of calibrated tables."""

from sensorvet.channels.calibrated.sources import SourceSearch as Method

__all__ = ["Method"]
