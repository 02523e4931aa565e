"""As c_core/src/channels/ecg/features.c, which has the formulas."""

from sensorvet.arithmetic.fixed import clamp, exp2, log2, ratio, scale, zeros
from sensorvet.channels.ecg import schema
from sensorvet.channels.ecg.schema import COLUMNS, LEAD_COUNT, MATRIX_BITS, POWER_LIMIT
from sensorvet.channels.schema import CLIPPED, FAST_BAND, FLAT, MEAN_BITS, MISSING, SLOW_BAND
from sensorvet.channels.window import Window, load_weights, row_of, triangle_index
from sensorvet.scores import SCORE_LIMIT
from sensorvet.status import SATURATED
from sensorvet.table import Table

# From the Q24 of log2() and exp2() to a level.
_LEVEL_SHIFT = 24 - schema.LEVEL_BITS


def _level_of(value: int) -> int:
    return log2(abs(value)) >> _LEVEL_SHIFT


def _negate(matrix: "list[int]") -> None:
    for place, mean in enumerate(matrix):
        matrix[place] = -clamp(mean >> (MEAN_BITS - schema.POWER_BITS), POWER_LIMIT)


def _add_ridge(matrix: "list[int]") -> None:
    for i in range(LEAD_COUNT):
        place = triangle_index(i, i)
        matrix[place] += (matrix[place] >> schema.RIDGE_SHIFT) - schema.NOISE_FLOOR


def _sweep(matrix: "list[int]", pivot: int) -> None:
    column = [matrix[triangle_index(i, pivot)] for i in range(LEAD_COUNT)]
    divisor, column[pivot] = column[pivot], -(1 << MATRIX_BITS)
    shares = [ratio(value, divisor, MATRIX_BITS) for value in column]
    place = 0
    for i in range(LEAD_COUNT):
        for j in range(i + 1):
            before = 0 if pivot in (i, j) else matrix[place]
            matrix[place] = clamp(before - scale(column[i] * shares[j], -MATRIX_BITS), SATURATED)
            place += 1


class Features:
    def __init__(self, window: Window, table: Table) -> None:
        self._window = window
        self._gains = load_weights(table, schema.GAINS_TAG, schema.GAINS_WORDS)
        count = schema.DERIVATION_HALFWORDS * schema.DERIVATION_COUNT
        last_lead = schema.LIMB_LEAD_COUNT - 1
        self._derivations = table.halfwords(schema.DERIVATIONS_TAG, count, last_lead)
        self.values = zeros(schema.FEATURES, "h")
        # Absent leads that follow from others; leads that are not missing, flat or clipped.
        self.derived = self.recorded = 0

    def _derive_leads(self, matrix: "list[int]", absent: int) -> int:
        lacking = absent
        for n in range(schema.DERIVATION_COUNT):
            lead, first, second = row_of(self._derivations, n, schema.DERIVATION_HALFWORDS)
            if not lacking & (1 << lead) or lacking & (1 << first | 1 << second):
                continue
            u, v = (self._gains[schema.GAINS_DERIVED + 2 * n + k] for k in range(2))
            # Its own power again at the end, as that needs its entries with both of the others.
            for other in list(range(LEAD_COUNT)) + [lead]:
                total = u * matrix[triangle_index(first, other)]
                total += v * matrix[triangle_index(second, other)]
                total >>= schema.DERIVED_BITS
                matrix[triangle_index(lead, other)] = clamp(total, POWER_LIMIT)
            lacking &= ~(1 << lead)
        return absent & ~lacking

    def _read_diagonal(self, matrix: "list[int]", level: int) -> None:
        for i in range(LEAD_COUNT):
            self.values[level * COLUMNS + i] = _level_of(matrix[triangle_index(i, i)])

    def _read_correlations(self, matrix: "list[int]", level: int, place: int) -> None:
        levels = row_of(self.values, level, COLUMNS)
        for i in range(LEAD_COUNT):
            diagonal = matrix[triangle_index(i, i)]
            for j in range(i):
                value = matrix[triangle_index(i, j)]
                log_square = min(2 * _level_of(value) - levels[i] - levels[j], 0)
                size = exp2(log_square << (_LEVEL_SHIFT - 1), schema.CORRELATION_BITS)
                self.values[place] = size if (value < 0) == (diagonal < 0) else -size
                place += 1

    def _measure_band(self, band: int, powers: int, precisions: int, absent: int) -> None:
        matrix = self._window.sums[band]
        _negate(matrix)
        self.derived = self._derive_leads(matrix, absent)
        _add_ridge(matrix)
        self._read_diagonal(matrix, powers)
        if band == FAST_BAND:
            self._read_correlations(matrix, powers, schema.FIRST_CORRELATION)
        for pivot in range(LEAD_COUNT):
            _sweep(matrix, pivot)
        self._read_diagonal(matrix, precisions)
        if band == FAST_BAND:
            self._read_correlations(matrix, precisions, schema.FIRST_PARTIAL)
        for limb in range(schema.LIMB_COUNT):
            first = schema.GAINS_LIMBS + limb * LEAD_COUNT
            gains = [self._gains[first + i] for i in range(LEAD_COUNT)]
            precision = self._window.weighted_power(band, gains)
            self.values[precisions * COLUMNS + schema.FIRST_LIMB + limb] = _level_of(precision)

    def _read_sizes(self) -> None:
        values, length = self.values, _level_of(self._window.length)
        for i, lead in enumerate(self._window.channels):
            qrs, wide = lead.magnitudes
            values[schema.QRS_MAGNITUDE * COLUMNS + i] = _level_of(qrs + 1) - length
            values[schema.WIDE_MAGNITUDE * COLUMNS + i] = _level_of(wide + 1) - length
            values[schema.SWING * COLUMNS + i] = _level_of(lead.highest - lead.lowest + 1)

    def _average_chest_leads(self) -> None:
        chest = range(schema.LIMB_LEAD_COUNT, LEAD_COUNT)
        for first in range(0, schema.FIRST_CORRELATION, COLUMNS):
            total = sum(self.values[first + i] for i in chest)
            self.values[first + schema.CHEST_MEAN] = ratio(total, len(chest), 0)

    def measure(self, absent: int) -> None:
        """Overwrites the window's covariances."""
        self._measure_band(FAST_BAND, schema.QRS_POWER, schema.QRS_PRECISION, absent)
        self._measure_band(SLOW_BAND, schema.WIDE_POWER, schema.WIDE_PRECISION, absent)
        self._read_sizes()
        self._average_chest_leads()
        self.recorded = schema.EVERY_LEAD_MASK & ~absent
        for i, lead in enumerate(self._window.channels):
            if lead.label in (CLIPPED, FLAT, MISSING) and self._window.scores[i] > SCORE_LIMIT:
                self.recorded &= ~(1 << i)
