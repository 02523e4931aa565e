"""Reading a table of the paper's method."""

from collections.abc import Mapping
from typing import Any

from sensorvet.arrays import Floats
from sensorvet.pca.standardized.method import StandardizedMethod

# The steps of a typical row are a standard deviation over this.
SLOWNESS = 5


class PaperMethod(StandardizedMethod):
    def deciding_score(self, details: Mapping[str, Any]) -> float:
        """It goes by T², but for missing or isolated values."""
        t2, score = details["t2"], details["score"]
        return float(t2 if t2 > 1 else max(t2, score))

    def from_noise(self, noise: Floats) -> Floats:
        """A random walk, which the networks can follow."""
        return noise.cumsum(axis=0) / SLOWNESS
