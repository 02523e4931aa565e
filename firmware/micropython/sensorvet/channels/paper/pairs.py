"""As c_core/src/channels/paper/pairs.c."""

from sensorvet.anova import anova
from sensorvet.arithmetic.fixed import long_ratio
from sensorvet.channels.method import ChannelsMethod
from sensorvet.channels.paper.schema import ERROR_BITS, LEVELS_TAG, ROWS_TAG, load_critical
from sensorvet.channels.schema import INCONSISTENT, SLOW_BAND
from sensorvet.channels.window import Window, load_weights, row_of
from sensorvet.scores import SensorResult
from sensorvet.status import SATURATED
from sensorvet.table import Table

_LARGER_IS_WORSE = 1


class Pairs(ChannelsMethod):
    def __init__(self, window: Window, table: Table) -> None:
        super().__init__(window, table)
        self._rows = load_weights(table, ROWS_TAG, window.width**3)
        self._levels = table.words(LEVELS_TAG, window.width**2, 1, SATURATED)
        self._critical = load_critical(table)

    def _error(self, pair: int) -> int:
        power = self._window.weighted_power(SLOW_BAND, row_of(self._rows, pair, self._window.width))
        return long_ratio(power, self._levels[pair], ERROR_BITS)

    def compare(self, result: SensorResult) -> int:
        width = self._window.width
        errors = [self._error(pair) for pair in range(width * width)]
        f_ratio, scores = anova(errors, width, self._critical, _LARGER_IS_WORSE)
        for i, score in enumerate(scores):
            self._window.raise_scores(1 << i, score, INCONSISTENT)
        return f_ratio
