from typing import Any

import numpy as np

from sensorvet.channels.method import ChannelsMethod
from sensorvet.detection.sensor_scores import anova_details


class PaperMethod(ChannelsMethod):
    calibrated = True

    def details(self, record: np.void) -> dict[str, Any]:
        return anova_details(record)
