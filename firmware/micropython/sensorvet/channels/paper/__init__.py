"""The paper's method."""

from sensorvet.channels.paper.pairs import Pairs as Method

__all__ = ["Method"]
