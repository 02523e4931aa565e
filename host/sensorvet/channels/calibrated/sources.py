"""Float model of c_core/src/channels/calibrated/sources.c, which has the formulas; its sections."""

from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.channels.calibrated.schema import (
    DIRECTIONS_TAG,
    GAIN_SHIFT,
    MOST_REMOVED,
    POWERS_TAG,
    ROWS_TAG,
    SPENT_SHIFT,
    Level,
)
from sensorvet.channels.model import Model
from sensorvet.channels.quantizer import ROW_BITS, normalized
from sensorvet.channels.schema import BAND_COUNT, MEAN_BITS, WEIGHT_BITS
from sensorvet.channels.windows import Window
from sensorvet.table import pack_words
from sensorvet.table.fixed_point import quantize_log2
from sensorvet.table.kinds import Method
from sensorvet.table.records import pack_records

# The fraction bits of the kernel's power of a row.
POWER_BITS = MEAN_BITS - WEIGHT_BITS


def _most_rounds(model: Model) -> int:
    return min(len(model.names) - 1, MOST_REMOVED)


class Sources(NamedTuple):
    """A source of error is a channel or an electrode. The first three fields are by band."""

    precisions: Floats
    limits: Floats
    powers: Floats
    directions: Floats

    @property
    def header(self) -> Method:
        return "default"

    def _allowance(self, model: Model, window: Window, band: int) -> float:
        rises = np.sort(np.diag(window.covariances[band]) / self.powers[band])
        median = rises[(len(rises) - 1) // 2]
        return float(max(median, 1) * max(model.window / window.length, 1) ** 0.5)

    def _search_band(self, model: Model, window: Window, band: int, flat: Flags) -> Floats:
        covariance, directions = window.covariances[band], self.directions
        rows = directions @ self.precisions[band]
        spent = (rows * directions).sum(axis=1) / 2**SPENT_SHIFT
        allowance = self._allowance(model, window, band)
        scores, pending = np.zeros(len(model.names)), np.flatnonzero(flat).tolist()
        for _ in range(_most_rounds(model)):
            gains = (rows * directions).sum(axis=1)
            usable = gains > spent
            powers = ((rows @ covariance) * rows).sum(axis=1)
            explained = np.divide(powers, gains, out=np.zeros_like(gains), where=usable)
            excess = explained / self.limits[band] / allowance
            if pending := [source for source in pending if usable[source]]:
                worst = pending.pop(0)
            elif excess.max() > 1:
                worst = int(explained.argmax())
                scores = np.maximum(scores, model.spoiled[worst] * excess[worst])
            else:
                return np.asarray(np.maximum(scores, excess[: len(scores)]))
            rows = rows - np.outer(rows @ directions[worst] / gains[worst], rows[worst])
        return scores

    def scores(self, model: Model, window: Window, flat: Flags) -> Floats:
        found = [self._search_band(model, window, band, flat) for band in range(BAND_COUNT)]
        return np.asarray(np.max(found, axis=0))

    def sections(self, model: Model) -> dict[str, bytes]:
        steps = model.steps
        rows, row_factors = normalized(self.directions @ self.precisions * steps, ROW_BITS)
        directions, direction_factors = normalized(self.directions / steps, WEIGHT_BITS)
        scales = direction_factors / row_factors / 2.0 ** (POWER_BITS + GAIN_SHIFT)
        levels = quantize_log2([scales.ravel(), self.limits.ravel()], "the limits").T
        powers = (self.powers / steps**2 * 2**MEAN_BITS).clip(1)
        return {
            ROWS_TAG: rows,
            DIRECTIONS_TAG: directions,
            Level.TAG: pack_records(Level(scale=scale, limit=limit) for scale, limit in levels),
            POWERS_TAG: pack_words(quantize_log2(powers, "the powers")),
        }

    def most_steps(self, model: Model) -> int:
        """For each band: its start, the screened channels, and the rounds."""
        each_round = len(self.directions) + 1
        return BAND_COUNT * (1 + len(model.names) + _most_rounds(model) * each_round)
