"""Float model of c_core/src/eit/baseline.c."""

import numpy as np

from sensorvet.arrays import Floats, divided_or_zero
from sensorvet.eit.schema import BASELINE_PERIOD, BASELINE_SHIFT, SETTLED_AGE, SLEW_SHIFT


def moved_towards(voltages: Floats, frame: Floats) -> Floats:
    """One slew-limited step."""
    slew = np.abs(voltages) / 2**SLEW_SHIFT
    return np.asarray(voltages + ((frame - voltages) / 2**BASELINE_SHIFT).clip(-slew, slew))


class Baseline:
    def __init__(self, frame: Floats, weights: Floats, calibrated: bool) -> None:
        self.voltages = frame.copy()
        self.age = SETTLED_AGE if calibrated else 1
        self._weights = weights

    def changes(self, frame: Floats, since: Floats) -> Floats:
        change = divided_or_zero(frame - since, self.voltages)
        return np.asarray(self._weights * change.clip(-1, 1))

    def changed_by(self, since: Floats, changes: Floats) -> Floats:
        return np.asarray(since + divided_or_zero(changes, self._weights) * self.voltages)

    def grow_older(self, frame: Floats, young: Floats) -> None:
        """Call once a frame. Until it has settled, the baseline copies `young`."""
        if self.age % BASELINE_PERIOD == 0:
            settled = self.age >= SETTLED_AGE
            self.voltages = moved_towards(self.voltages, frame) if settled else young.copy()
        self.age += 1
