"""The default method's float model."""

from typing import ClassVar

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.eit.adaptive.coefficients import Coefficients
from sensorvet.eit.adaptive.quantizer import sections_of
from sensorvet.eit.adaptive.stream import Stream
from sensorvet.eit.schema import Label
from sensorvet.table.kinds import Method


class AdaptiveModel(Coefficients):
    header: ClassVar[Method] = "default"
    gravest_label: ClassVar[Label] = Label.SWAPPED

    def sections(self) -> dict[str, bytes]:
        return sections_of(self)

    def scores(self, frames: Floats, window: int = 1) -> Floats:
        stream, starts = Stream(self), np.arange(0, len(frames), window)
        totals = np.add.reduceat([stream.push(frame) for frame in frames], starts)
        later = np.diff(starts, append=len(frames))[:, None] - 1
        return np.asarray(totals / (1 + self.limits.window * later))
