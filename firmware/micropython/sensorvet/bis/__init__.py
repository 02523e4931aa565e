"""The bis detector."""

from sensorvet.bis.detector import Detector

__all__ = ["Detector"]
