"""As c_core/src/channels/ecg/features.c, which has the formulas."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, exp2, log2, ratio, scale, zeros
from sensorvet.channels.window import Window, load_weights, row_of, triangle_index
from sensorvet.scores import SCORE_LIMIT
from sensorvet.status import SATURATED
from sensorvet.table import Table

# Generated from schema/channels/ecg.toml: _*
_CLIPPED = const(4)
_FLAT = const(5)
_MISSING = const(6)
_FAST_BAND = const(0)
_SLOW_BAND = const(1)
_MEAN_BITS = const(8)
_QRS_POWER = const(0)
_QRS_PRECISION = const(1)
_WIDE_POWER = const(2)
_WIDE_PRECISION = const(3)
_QRS_MAGNITUDE = const(4)
_WIDE_MAGNITUDE = const(5)
_SWING = const(6)
_LEAD_COUNT = const(12)
_LIMB_LEAD_COUNT = const(6)
_LIMB_COUNT = const(3)
_EVERY_LEAD_MASK = const(4095)  # 2^LEAD_COUNT - 1
_DERIVATION_COUNT = const(18)
_DERIVATION_HALFWORDS = const(3)
_FIRST_LIMB = const(12)  # LEAD_COUNT
_CHEST_MEAN = const(15)  # FIRST_LIMB + LIMB_COUNT
_COLUMNS = const(16)  # CHEST_MEAN + 1
_FIRST_CORRELATION = const(112)  # (SWING + 1) * COLUMNS
_FIRST_PARTIAL = const(178)  # FIRST_CORRELATION + PAIR_COUNT
_FEATURES = const(244)  # FIRST_PARTIAL + PAIR_COUNT
_LEVEL_BITS = const(9)
_CORRELATION_BITS = const(12)
_MATRIX_BITS = const(18)
_POWER_BITS = const(3)
_POWER_LIMIT = const(1 << 30)
_DERIVED_BITS = const(12)
_RIDGE_SHIFT = const(8)
_NOISE_FLOOR = const(200)  # 25 in Q3
_GAINS_TAG = const(b"DIRS")
_GAINS_WORDS = const(72)
_GAINS_LIMBS = const(0)
_GAINS_DERIVED = const(36)
_DERIVATIONS_TAG = const(b"DERV")
# End of generated text.

# From the Q24 of log2() and exp2() to a level.
_LEVEL_SHIFT = 24 - _LEVEL_BITS


def _level_of(value: int) -> int:
    return log2(abs(value)) >> _LEVEL_SHIFT


def _negate(matrix: "list[int]") -> None:
    for place, mean in enumerate(matrix):
        matrix[place] = -clamp(mean >> (_MEAN_BITS - _POWER_BITS), _POWER_LIMIT)


def _add_ridge(matrix: "list[int]") -> None:
    for i in range(_LEAD_COUNT):
        place = triangle_index(i, i)
        matrix[place] += (matrix[place] >> _RIDGE_SHIFT) - _NOISE_FLOOR


def _sweep(matrix: "list[int]", pivot: int) -> None:
    column = [matrix[triangle_index(i, pivot)] for i in range(_LEAD_COUNT)]
    divisor, column[pivot] = column[pivot], -(1 << _MATRIX_BITS)
    shares = [ratio(value, divisor, _MATRIX_BITS) for value in column]
    place = 0
    for i in range(_LEAD_COUNT):
        for j in range(i + 1):
            before = 0 if pivot in (i, j) else matrix[place]
            matrix[place] = clamp(before - scale(column[i] * shares[j], -_MATRIX_BITS), SATURATED)
            place += 1


class Features:
    def __init__(self, window: Window, table: Table) -> None:
        self._window = window
        self._gains = load_weights(table, _GAINS_TAG, _GAINS_WORDS)
        count = _DERIVATION_HALFWORDS * _DERIVATION_COUNT
        last_lead = _LIMB_LEAD_COUNT - 1
        self._derivations = table.halfwords(_DERIVATIONS_TAG, count, last_lead)
        self.values = zeros(_FEATURES, "h")
        # Absent leads that follow from others; leads that are not missing, flat or clipped.
        self.derived = self.recorded = 0

    def _derive_leads(self, matrix: "list[int]", absent: int) -> int:
        lacking = absent
        for n in range(_DERIVATION_COUNT):
            lead, first, second = row_of(self._derivations, n, _DERIVATION_HALFWORDS)
            if not lacking & (1 << lead) or lacking & (1 << first | 1 << second):
                continue
            u, v = (self._gains[_GAINS_DERIVED + 2 * n + k] for k in range(2))
            # Its own power again at the end, as that needs its entries with both of the others.
            for other in list(range(_LEAD_COUNT)) + [lead]:
                total = u * matrix[triangle_index(first, other)]
                total += v * matrix[triangle_index(second, other)]
                total >>= _DERIVED_BITS
                matrix[triangle_index(lead, other)] = clamp(total, _POWER_LIMIT)
            lacking &= ~(1 << lead)
        return absent & ~lacking

    def _read_diagonal(self, matrix: "list[int]", level: int) -> None:
        for i in range(_LEAD_COUNT):
            self.values[level * _COLUMNS + i] = _level_of(matrix[triangle_index(i, i)])

    def _read_correlations(self, matrix: "list[int]", level: int, place: int) -> None:
        levels = row_of(self.values, level, _COLUMNS)
        for i in range(_LEAD_COUNT):
            diagonal = matrix[triangle_index(i, i)]
            for j in range(i):
                value = matrix[triangle_index(i, j)]
                log_square = min(2 * _level_of(value) - levels[i] - levels[j], 0)
                size = exp2(log_square << (_LEVEL_SHIFT - 1), _CORRELATION_BITS)
                self.values[place] = size if (value < 0) == (diagonal < 0) else -size
                place += 1

    def _measure_band(self, band: int, powers: int, precisions: int, absent: int) -> None:
        matrix = self._window.sums[band]
        _negate(matrix)
        self.derived = self._derive_leads(matrix, absent)
        _add_ridge(matrix)
        self._read_diagonal(matrix, powers)
        if band == _FAST_BAND:
            self._read_correlations(matrix, powers, _FIRST_CORRELATION)
        for pivot in range(_LEAD_COUNT):
            _sweep(matrix, pivot)
        self._read_diagonal(matrix, precisions)
        if band == _FAST_BAND:
            self._read_correlations(matrix, precisions, _FIRST_PARTIAL)
        for limb in range(_LIMB_COUNT):
            first = _GAINS_LIMBS + limb * _LEAD_COUNT
            gains = [self._gains[first + i] for i in range(_LEAD_COUNT)]
            precision = self._window.weighted_power(band, gains)
            self.values[precisions * _COLUMNS + _FIRST_LIMB + limb] = _level_of(precision)

    def _read_sizes(self) -> None:
        values, length = self.values, _level_of(self._window.length)
        for i, lead in enumerate(self._window.channels):
            qrs, wide = lead.magnitudes
            values[_QRS_MAGNITUDE * _COLUMNS + i] = _level_of(qrs + 1) - length
            values[_WIDE_MAGNITUDE * _COLUMNS + i] = _level_of(wide + 1) - length
            values[_SWING * _COLUMNS + i] = _level_of(lead.highest - lead.lowest + 1)

    def _average_chest_leads(self) -> None:
        chest = range(_LIMB_LEAD_COUNT, _LEAD_COUNT)
        for first in range(0, _FIRST_CORRELATION, _COLUMNS):
            total = sum(self.values[first + i] for i in chest)
            self.values[first + _CHEST_MEAN] = ratio(total, len(chest), 0)

    def measure(self, absent: int) -> None:
        """Overwrites the window's covariances."""
        self._measure_band(_FAST_BAND, _QRS_POWER, _QRS_PRECISION, absent)
        self._measure_band(_SLOW_BAND, _WIDE_POWER, _WIDE_PRECISION, absent)
        self._read_sizes()
        self._average_chest_leads()
        self.recorded = _EVERY_LEAD_MASK & ~absent
        for i, lead in enumerate(self._window.channels):
            if lead.label in (_CLIPPED, _FLAT, _MISSING) and self._window.scores[i] > SCORE_LIMIT:
                self.recorded &= ~(1 << i)
