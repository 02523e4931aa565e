"""Learning how much of a sound window each source explains."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.channels.calibrated.sources import Sources
from sensorvet.channels.calibration import Calibration, rounding_noise
from sensorvet.channels.method import ChannelsTrainer
from sensorvet.channels.model import Model
from sensorvet.channels.windows import Window

FOLDS = 5
# The slow band's baseline follows the readings within 2^-this of a window.
SLOW_BAND_SHIFT = 3
# Keeps channels that are sums of others, such as the limb leads, from having no error at all.
RIDGE = 1e-3
# A source is bad past this many times its usual power: in the fast band, and in the slow one.
MARGINS = np.array([[10.0], [16.0]])
# Flat runs, rails and swings are bad past this many times the largest in the calibration.
SCREEN_MARGINS = (3, 3, 8, 0)


def _precisions(windows: Sequence[Window], floor: Floats) -> Floats:
    covariances = np.mean([window.covariances for window in windows], axis=0)
    ridged = [each + np.diag(RIDGE * np.diag(each) + floor) for each in covariances]
    return np.asarray(np.linalg.inv(ridged), float)


def _sources(windows: Sequence[Window], directions: Floats, floor: Floats) -> Sources:
    """What a source usually explains is measured on windows that its row has not seen."""
    explained = []
    for held in np.array_split(np.arange(len(windows)), min(FOLDS, len(windows))):
        rows = directions @ _precisions([w for n, w in enumerate(windows) if n not in held], floor)
        gains = (rows * directions).sum(axis=2)
        explained += [((rows @ windows[n].covariances) * rows).sum(axis=2) / gains for n in held]
    usual = np.maximum(np.mean(explained, axis=0), np.percentile(explained, 95, axis=0) / 2)
    powers = np.mean([window.covariances.diagonal(0, 1, 2) for window in windows], axis=0) + floor
    return Sources(_precisions(windows, floor), MARGINS * usual.clip(1), powers, directions)


def _screen_limits(windows: Sequence[Window], length: int) -> Floats:
    largest = np.max([each.screened for each in windows], axis=0)
    least_flat, least_rail, least_swing = max(length // 4, 16), max(length // 32, 8), 1
    least = [least_flat, least_rail, least_swing, 0]
    return np.asarray(np.maximum(largest * SCREEN_MARGINS, least))


class CalibratedTrainer(ChannelsTrainer):
    def fit(self, calibration: Calibration) -> Model:
        model, windows = calibration.summarized(SLOW_BAND_SHIFT)
        electrodes = [each * calibration.scales for each in calibration.electrodes.values()]
        directions = np.vstack([np.eye(len(model.names)), *electrodes])
        return replace(
            model,
            limits=_screen_limits(windows, model.window),
            electrodes=calibration.electrodes,
            predictor=_sources(windows, directions, rounding_noise(model)),
        )
