"""Float model of c_core/src/channels/paper/pairs.c, and its sections."""

from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.channels.model import Model
from sensorvet.channels.paper.schema import LEVELS_TAG, ROWS_TAG, Critical
from sensorvet.channels.quantizer import ROW_BITS, normalized
from sensorvet.channels.schema import SLOW_BAND
from sensorvet.channels.windows import Window
from sensorvet.detection.anova import anova
from sensorvet.table import pack_words
from sensorvet.table.kinds import Method

# Only the ratios of the errors matter to the test, so the levels are scaled up to this.
LARGEST_LEVEL = 2**30


class Pairs(NamedTuple):
    """At [j, i]: the weights that leave j's error when i is left out too, and its usual power."""

    rows: Floats
    levels: Floats
    critical: tuple[float, float]

    @property
    def header(self) -> Method:
        return "paper"

    def scores(self, model: Model, window: Window, flat: Flags) -> Floats:
        errors = ((self.rows @ window.covariances[SLOW_BAND]) * self.rows).sum(axis=2)
        return anova(errors / self.levels, self.critical, 1)[1]

    def sections(self, model: Model) -> dict[str, bytes]:
        rows, factors = normalized(self.rows * model.steps, ROW_BITS)
        levels = np.where(self.rows.any(axis=2), factors, 0) ** 2 * self.levels
        f, t = self.critical
        return {
            ROWS_TAG: rows,
            LEVELS_TAG: pack_words(np.rint(levels / levels.max() * LARGEST_LEVEL).clip(1)),
            Critical.TAG: Critical(f=f, t=t).pack(),
        }

    def most_steps(self, model: Model) -> int:
        """One for each pair, and one for the scores."""
        return self.levels.size + 1
