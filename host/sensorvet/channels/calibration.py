"""Known-good recordings, and what the trainers of both methods make of them first."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.channels.model import Model
from sensorvet.channels.schema import BASELINE_BITS, MAX_SHIFT, PEAK
from sensorvet.channels.windows import Window, cut, summarize
from sensorvet.errors import InputError

FEWEST_WINDOWS = 3
# Filtered samples saturate at no less than this many times the largest in the calibration.
HEADROOM = 4


class Calibration(NamedTuple):
    # In counts.
    recordings: Sequence[Floats]
    names: tuple[str, ...]
    window: int
    # Their directions are in the recording's units, which `scales` turns into counts.
    electrodes: dict[str, Floats]
    scales: Floats

    def summarized(self, slow_band_shift: int) -> tuple[Model, list[Window]]:
        """A model with its filters and no test yet, and the whole windows through those filters.

        The fast band has successive differences. The slow band's baseline follows the readings
        within 2^-`slow_band_shift` of a window.
        """
        length = self.window
        bands = (0, int(np.log2(length)) - slow_band_shift)
        parts = [part for counts in self.recordings for part in cut(counts, length)]
        windows = [summarize(part, bands) for part in parts if len(part) == length]
        if len(windows) < FEWEST_WINDOWS:
            raise InputError(
                f"calibration takes {FEWEST_WINDOWS} windows of {length} samples; "
                "give a longer recording or a shorter --window"
            )
        peak = np.max([each.peak for each in windows], axis=0)
        if not peak.all():
            raise InputError(f"{self.names[peak.argmin()]} is flat; leave it out with --columns")
        shifts = np.clip(np.ceil(np.log2(HEADROOM * peak / PEAK)) + BASELINE_BITS, 0, MAX_SHIFT)
        no_limits = np.zeros_like(windows[0].screened)
        return Model(self.names, length, bands, shifts, no_limits), windows


def rounding_noise(model: Model) -> Floats:
    """The least power of each channel: that of two roundings, each of step^2 / 12."""
    return np.maximum(model.steps, 1) ** 2 / 6
