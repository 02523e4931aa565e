"""As c_core/src/channels/paper/pairs.c."""

from micropython import const
from sensorvet.anova import anova
from sensorvet.arithmetic.fixed import long_ratio
from sensorvet.channels.method import ChannelsMethod
from sensorvet.channels.paper.schema import load_critical
from sensorvet.channels.window import Window, load_weights, row_of
from sensorvet.scores import SensorResult
from sensorvet.status import SATURATED
from sensorvet.table import Table

# Generated from schema/channels/paper.toml: _*
_INCONSISTENT = const(1)
_SLOW_BAND = const(1)
_ERROR_BITS = const(16)
_ROWS_TAG = const(b"ROWS")
_LEVELS_TAG = const(b"LEVL")
# End of generated text.

_LARGER_IS_WORSE = 1


class Pairs(ChannelsMethod):
    def __init__(self, window: Window, table: Table) -> None:
        super().__init__(window, table)
        self._rows = load_weights(table, _ROWS_TAG, window.width**3)
        self._levels = table.words(_LEVELS_TAG, window.width**2, 1, SATURATED)
        self._critical = load_critical(table)

    def _error(self, pair: int) -> int:
        power = self._window.weighted_power(
            _SLOW_BAND, row_of(self._rows, pair, self._window.width)
        )
        return long_ratio(power, self._levels[pair], _ERROR_BITS)

    def compare(self, result: SensorResult) -> int:
        width = self._window.width
        errors = [self._error(pair) for pair in range(width * width)]
        f_ratio, scores = anova(errors, width, self._critical, _LARGER_IS_WORSE)
        for i, score in enumerate(scores):
            self._window.raise_scores(1 << i, score, _INCONSISTENT)
        return f_ratio
