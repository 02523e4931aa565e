"""Reading a table of the paper's method."""

from typing import Any

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.detection.sensor_scores import anova_details
from sensorvet.eit.method import EitMethod
from sensorvet.eit.paper.schema import PRECISION_TAG


class PaperMethod(EitMethod):
    """It works on half frames, and weighs all changes alike."""

    @property
    def weights(self) -> Floats:
        return np.ones(self.table.matrices(PRECISION_TAG).shape[1])

    def precision(self, sound_changes: Floats) -> Floats:
        return np.asarray(self.table.matrices(PRECISION_TAG)[0])

    def details(self, record: np.void) -> dict[str, Any]:
        return anova_details(record)
