"""What a method's float model finds in a sweep, before anything is learned."""

from dataclasses import dataclass, field

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.bis.cole import Cole
from sensorvet.bis.schema import AT_TOP, FEATURES, MIN_POINTS, Reason


@dataclass(frozen=True)
class Analysis:
    reason: Reason
    cole: Cole | None = None
    features: Floats = field(default_factory=lambda: np.zeros(FEATURES))

    @property
    def has_features(self) -> bool:
        return self.reason == Reason.JUDGED


def points_up_to(frequency_hz: Floats, top_hz: float) -> int:
    """How many points it takes to reach a table's top frequency."""
    return max(int(np.searchsorted(frequency_hz, top_hz / 2**AT_TOP)) + 1, MIN_POINTS)
