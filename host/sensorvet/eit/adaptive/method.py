"""Reading a table of the default method."""

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.eit.adaptive.quantizer import directions_of
from sensorvet.eit.adaptive.schema import Settings
from sensorvet.eit.method import LeaveOutMethod

# Variances, as shares of the subject's own: that of other changes in a disc, and of noise.
DISC_SHARE, NOISE_SHARE = 0.1, 0.01
FEWEST_SOUND_FRAMES = 24


class AdaptiveMethod(LeaveOutMethod):
    learns = True

    @property
    def measure_skip(self) -> int:
        return Settings.read(self.table).measure_skip

    def precision(self, sound_changes: Floats) -> Floats:
        """The subject's patterns of change are those of its sound frames, or else the table's
        directions."""
        physics, patterns = super().precision(sound_changes), sound_changes
        if len(patterns) < FEWEST_SOUND_FRAMES or not patterns.any():
            patterns = directions_of(self.table)
        identity = np.eye(len(physics))
        own, disc = patterns.T @ patterns, np.linalg.inv(physics) - identity
        own, disc = (each * len(each) / (np.trace(each) or 1) for each in (own, disc))
        return np.asarray(np.linalg.inv(own + DISC_SHARE * disc + NOISE_SHARE * identity), float)
