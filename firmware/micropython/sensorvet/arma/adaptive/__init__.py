"""The default method: limits that follow slow change, as c_core/src/arma/adaptive."""

from micropython import const
from sensorvet.arithmetic.fixed import ratio
from sensorvet.arma.adaptive.gain import GainTest
from sensorvet.arma.adaptive.schema import load_settings
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/arma/adaptive.toml: _*
_STOP_CAUSES = const(56)  # STUCK | RANGE | MISSING
_BANDS = const(5)
_OUTLIER = const(8)
_NOISE_CAP = const(10)
_NOISE_LIMIT = const(12)
_SPIKE_LIMITS = const(13)
_SCALE_BITS = const(10)
_LIMIT_SCALE_BITS = const(8)
_LARGEST_SCALED_LIMIT = const(1 << 17)
_AVERAGE_SHIFT = const(3)
_LARGEST_GROWTH = const(2)
_USUAL_PEAK = const(0)
_MIN_SCALE = const(1)
_MAX_SCALE = const(2)
_HELD_LIMIT = const(12)
# End of generated text.

_ERROR_LIMITS = (
    _BANDS, _BANDS + 1, _BANDS + 2, _OUTLIER,
    _NOISE_CAP, _NOISE_LIMIT, _SPIKE_LIMITS, _SPIKE_LIMITS + 1,
)  # fmt: skip


class Adaptation:
    """Rewrites `words`, its copy of the table's parameters, and `held_limit`."""

    def __init__(self, table: Table, trained: "Any") -> None:
        self._settings, self._trained = load_settings(table), trained
        self.words = list(trained)

    def reset(self) -> None:
        self.words[:] = self._trained
        self.held_limit = self._settings[_HELD_LIMIT]
        self.gain = GainTest(self._settings, self.words)
        self._scale = 1 << _SCALE_BITS

    def scale_limits(self, largest: int, causes: int) -> None:
        """After a segment, with its largest error."""
        if causes & _STOP_CAUSES:
            return
        settings, scale = self._settings, self._scale
        seen = ratio(largest, settings[_USUAL_PEAK], _SCALE_BITS)
        scale += (min(seen, _LARGEST_GROWTH * scale) - scale) >> _AVERAGE_SHIFT
        scale = min(scale, settings[_MAX_SCALE])
        self._scale = scale = max(scale, settings[_MIN_SCALE])
        coarse = scale >> (_SCALE_BITS - _LIMIT_SCALE_BITS)
        for word in _ERROR_LIMITS:
            limit = min(self._trained[word], _LARGEST_SCALED_LIMIT)
            self.words[word] = limit * coarse >> _LIMIT_SCALE_BITS
        self.held_limit = settings[_HELD_LIMIT] * scale >> _SCALE_BITS
