"""Float model of c_core/src/eit/anchor.c."""

import numpy as np

from sensorvet.arrays import Floats

PERIOD = 8
YOUNG = 32


class Anchor:
    def __init__(self, frame: Floats, weights: Floats, calibrated: bool) -> None:
        self.voltages = frame.copy()
        self.age = YOUNG if calibrated else 1
        self._weights = weights

    def changes(self, frame: Floats, since: Floats) -> Floats:
        anchor = self.voltages
        change = np.divide(frame - since, anchor, out=np.zeros_like(anchor), where=anchor != 0)
        return np.asarray(self._weights * change.clip(-1, 1))

    def changed_by(self, since: Floats, changes: Floats) -> Floats:
        usable = self._weights > 0
        relative = np.divide(changes, self._weights, out=np.zeros_like(changes), where=usable)
        return np.asarray(since + relative * self.voltages)

    def grow_older(self, frame: Floats, young: Floats) -> None:
        if self.age % PERIOD == 0:
            slew = np.abs(self.voltages) / 1024
            crept = self.voltages + ((frame - self.voltages) / 128).clip(-slew, slew)
            self.voltages = young.copy() if self.age < YOUNG else crept
        self.age += 1
