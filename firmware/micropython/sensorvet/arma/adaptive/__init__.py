"""The default method: limits that follow slow change, as c_core/src/arma/adaptive."""

from sensorvet.arithmetic.fixed import ratio
from sensorvet.arma.adaptive import schema
from sensorvet.arma.adaptive.gain import GainTest
from sensorvet.arma.adaptive.schema import LIMIT_SCALE_BITS, SCALE_BITS
from sensorvet.arma.schema import BANDS, NOISE_CAP, NOISE_LIMIT, OUTLIER, SPIKE_LIMITS, STOP_CAUSES
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ERROR_LIMITS = (
    BANDS, BANDS + 1, BANDS + 2, OUTLIER, NOISE_CAP, NOISE_LIMIT, SPIKE_LIMITS, SPIKE_LIMITS + 1
)  # fmt: skip


class Adaptation:
    """Rewrites `words`, its copy of the table's parameters, and `held_limit`."""

    def __init__(self, table: Table, trained: "Any") -> None:
        self._settings, self._trained = schema.load_settings(table), trained
        self.words = list(trained)

    def reset(self) -> None:
        self.words[:] = self._trained
        self.held_limit = self._settings[schema.HELD_LIMIT]
        self.gain = GainTest(self._settings, self.words)
        self._scale = 1 << SCALE_BITS

    def scale_limits(self, largest: int, causes: int) -> None:
        """After a segment, with its largest error."""
        if causes & STOP_CAUSES:
            return
        settings, scale = self._settings, self._scale
        seen = ratio(largest, settings[schema.USUAL_PEAK], SCALE_BITS)
        scale += (min(seen, schema.LARGEST_GROWTH * scale) - scale) >> schema.AVERAGE_SHIFT
        scale = min(scale, settings[schema.MAX_SCALE])
        self._scale = scale = max(scale, settings[schema.MIN_SCALE])
        coarse = scale >> (SCALE_BITS - LIMIT_SCALE_BITS)
        for word in _ERROR_LIMITS:
            limit = min(self._trained[word], schema.LARGEST_SCALED_LIMIT)
            self.words[word] = limit * coarse >> LIMIT_SCALE_BITS
        self.held_limit = settings[schema.HELD_LIMIT] * scale >> SCALE_BITS
