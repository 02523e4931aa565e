"""The eit detector."""

from sensorvet.eit.detector import Detector  # noqa: F401
