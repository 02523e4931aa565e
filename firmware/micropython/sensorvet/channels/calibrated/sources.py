"""As c_core/src/channels/calibrated/sources.c, which has the formulas."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, log2_q16, ratio, scale
from sensorvet.channels.calibrated.schema import load_level
from sensorvet.channels.method import ChannelsMethod
from sensorvet.channels.window import Window, load_weights, row_of
from sensorvet.scores import HIGHEST_SCORE, SensorResult, median, score_from_log2
from sensorvet.table import Table

# Generated from schema/channels/calibrated.toml: _*
_INCONSISTENT = const(1)
_BAND_COUNT = const(2)
_WEIGHT_LIMIT = const(1 << 14)  # 2^WEIGHT_BITS
_MOST_REMOVED = const(8)
_GAIN_SHIFT = const(3)
_SPENT_SHIFT = const(8)
_PROJECTION_BITS = const(20)
_LOG_LIMIT = const(1 << 22)  # 64 in Q16
_ROWS_TAG = const(b"ROWS")
_DIRECTIONS_TAG = const(b"DIRS")
_LEVEL_WORDS = const(2)
_LEVEL_SCALE = const(0)
_LEVEL_LIMIT = const(1)
_POWERS_TAG = const(b"POWR")
# End of generated text.


class SourceSearch(ChannelsMethod):
    def __init__(self, window: Window, table: Table) -> None:
        super().__init__(window, table)
        width = window.width
        self._sources = sources = width + len(window.electrodes)
        self._rows = load_weights(table, _ROWS_TAG, _BAND_COUNT * sources * width)
        self._directions = load_weights(table, _DIRECTIONS_TAG, sources * width)
        self._levels = load_level(table, _BAND_COUNT * sources)
        self._powers = table.words(_POWERS_TAG, _BAND_COUNT * width, 0, _LOG_LIMIT)
        # Each with its row and its gain.
        self._removed: list[tuple[int, list[int], int]] = []

    def _gain(self, row: "list[int]", source: int) -> int:
        directions, first, shift = self._directions, source * len(row), _GAIN_SHIFT
        return sum(weight * directions[first + i] >> shift for i, weight in enumerate(row))

    def _take_row(self, band: int, source: int) -> "tuple[list[int], int]":
        """With the removed sources projected out, and the gain that is left, or 0."""
        row = row_of(self._rows, band * self._sources + source, self._window.width)
        spent = self._gain(row, source) >> _SPENT_SHIFT
        for removed, removed_row, gain in self._removed:
            share = ratio(self._gain(row, removed), gain, _PROJECTION_BITS)
            for i, weight in enumerate(removed_row):
                part = scale(share * weight, -_PROJECTION_BITS)
                row[i] = clamp(row[i] - part, _WEIGHT_LIMIT)
        left = self._gain(row, source)
        return row, left if left > max(spent, 0) else 0

    def _remove(self, band: int, source: int) -> None:
        row, left = self._take_row(band, source)
        if left:
            self._removed.append((source, row, left))

    def _blame(self, source: int, margin: int) -> None:
        window = self._window
        spoiled = 1 << source if source < window.width else window.electrodes[source - window.width]
        window.raise_scores(spoiled, score_from_log2(margin), _INCONSISTENT)

    def _allowance(self, band: int) -> int:
        window = self._window
        usual = row_of(self._powers, band, window.width)
        rises = [log2_q16(window.power(band, i)) - usual[i] for i in range(window.width)]
        shortness = log2_q16(window.usual) - log2_q16(window.length)
        return max(median(rises), 0) + max(shortness, 0) // 2

    def _score_sources(self, band: int, allowance: int) -> "tuple[int, list[int]]":
        """The source that explains most, and each one's margin."""
        worst, most, margins = 0, None, [-_LOG_LIMIT] * self._sources
        for source in range(self._sources):
            row, left = self._take_row(band, source)
            if left:
                level = row_of(self._levels, band * self._sources + source, _LEVEL_WORDS)
                power = self._window.weighted_power(band, row)
                explained = log2_q16(power) - log2_q16(left) + level[_LEVEL_SCALE]
                margins[source] = explained - level[_LEVEL_LIMIT] - allowance
                if most is None or explained > most:
                    worst, most = source, explained
        return worst, margins

    def _search_band(self, band: int) -> None:
        window = self._window
        room, allowance = min(window.width - 1, _MOST_REMOVED), self._allowance(band)
        self._removed = []
        for i, channel in enumerate(window.channels):
            failed_a_screen = window.scores[i] == HIGHEST_SCORE and channel.label != _INCONSISTENT
            if failed_a_screen and len(self._removed) < room:
                self._remove(band, i)
        while len(self._removed) < room:
            worst, margins = self._score_sources(band, allowance)
            if max(margins) <= 0:
                for i in range(window.width):
                    self._blame(i, margins[i])
                return
            self._blame(worst, margins[worst])
            self._remove(band, worst)

    def compare(self, result: SensorResult) -> int:
        for band in range(_BAND_COUNT):
            self._search_band(band)
        return 0
