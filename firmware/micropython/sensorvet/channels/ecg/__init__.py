"""The method for any patient's ECG."""

from sensorvet.channels.ecg.method import EcgMethod as Method

__all__ = ["Method"]
