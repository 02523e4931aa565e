"""The paper's equations 7 to 10, with the errors in units of those of the calibration."""

from dataclasses import replace
from itertools import permutations

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.channels.calibration import Calibration, rounding_noise
from sensorvet.channels.leads import CHEST, columns_of
from sensorvet.channels.method import ChannelsTrainer
from sensorvet.channels.model import Model
from sensorvet.channels.paper.pairs import Pairs
from sensorvet.channels.schema import SLOW_BAND
from sensorvet.detection.anova import critical_values
from sensorvet.recordings.signals import Signals

# The slow band's baseline follows the readings within 2^-this of a window.
SLOW_BAND_SHIFT = 1
# The share of the variance that the model's singular vectors hold.
VARIANCE = 0.9
SIGNIFICANCE = 0.01


def _pairs(covariance: Floats, floor: Floats) -> Pairs:
    count = len(covariance)
    strengths, shapes = (part[..., ::-1] for part in np.linalg.eigh(covariance))
    enough = int(np.searchsorted(np.cumsum(strengths), VARIANCE * strengths.sum())) + 1
    observation = shapes[:, : max(min(enough, count - 3), 1)]
    rows = np.zeros((count, count, count))
    for estimated, left_out in permutations(range(count), 2):
        others = np.delete(np.arange(count), [estimated, left_out])
        rows[estimated, left_out, others] = -observation[estimated] @ np.linalg.pinv(
            observation[others]
        )
        rows[estimated, left_out, estimated] = 1
    levels = ((rows @ covariance) * rows).sum(axis=2) + floor[:, None]
    return Pairs(rows, levels, critical_values(count, SIGNIFICANCE))


class PaperTrainer(ChannelsTrainer):
    def judged(self, signals: Signals) -> Signals:
        """Of an ECG, the paper takes the chest leads alone."""
        chest = columns_of(signals.names, CHEST)
        return signals.picked(chest) if len(chest) == len(CHEST) else signals

    def fit(self, calibration: Calibration) -> Model:
        model, windows = calibration.summarized(SLOW_BAND_SHIFT)
        covariance = np.mean([window.covariances[SLOW_BAND] for window in windows], axis=0)
        return replace(model, predictor=_pairs(covariance, rounding_noise(model)))
