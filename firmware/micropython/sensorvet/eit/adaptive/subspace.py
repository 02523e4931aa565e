"""What explains a change of the voltages, as c_core/src/eit/adaptive/subspace.c."""

import uctypes

from micropython import const
from sensorvet.arithmetic.fixed import clamp, quick_ratio, ratio
from sensorvet.arithmetic.matrix import NARROW_BITS, Matrix
from sensorvet.eit.leave_out import load_matrices
from sensorvet.status import require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.adaptive.loops.plain import Loops
    from sensorvet.eit.detector import Detector

# Generated from schema/eit/adaptive.toml: _*
_CHANGE_BITS = const(22)
_LEVEL_BITS = const(4)
_DIRECTION_BITS = const(14)
_PATTERN_BITS = const(13)
_DIRECTION_OFFSET = const(1 << 13)  # 2^PATTERN_BITS
_LARGEST_FACTOR = const(32767)  # 2^15 - 1
_PREDICTION_BITS = const(2)
_RIDGE = const(1 << 15)  # 0.00390625 in Q23
_LONGEST = const(1 << 22)  # 0.5 in Q23
_SHRINKAGE = const(15360)  # 0.9375 in Q14
_FORGET_SHIFT = const(5)
_UNEXPLAINED_SHIFT = const(2)
_POWER_BITS = const(16)
_TRANSPOSED_BASIS_TAG = const(b"BACK")
_FIRST_DIRECTIONS_TAG = const(b"DIRS")
# End of generated text.

_WHOLE = 1 << _DIRECTION_BITS
# The C shifts a 32-bit sum right by 8 to 32 bits. A product here has lost 7 of those already.
_LEAST_DOWN, _MOST_DOWN = 1, 25


class Subspace:
    """Fits `narrow`, whose counts are changes of 2^`exponent`, under `fit_weights`."""

    def __init__(self, eit: "Detector", loops: "Loops", count: int, sums: "Any") -> None:
        table, width, new = eit.table, eit.width, eit.vectors.new
        self._vectors, self._loops = eit.vectors, loops
        self._sums = sums
        self._basis, self._factors = load_matrices(eit)
        self._transposed = Matrix(table, _TRANSPOSED_BASIS_TAG, 1, self._basis.rows)
        require(self._transposed.rows == width)
        # The table's directions are too large to copy, and are read where they lie.
        (at, size), length = table.section(_FIRST_DIRECTIONS_TAG), count * self._basis.stride
        require(size == 2 * length)
        self._first_directions = table.view(at, length, uctypes.INT16)
        for i in range(length):
            require(0 <= self._first_directions[i] < 2 * _DIRECTION_OFFSET)
        self._directions = [loops.new(width) for _ in range(count)]
        self._amounts, self._lengths, self._powers = [0] * count, [0] * count, [0] * count
        self._in_basis, self._in_factor = new(self._basis.rows), new(self._factors.rows)
        self.changes, self.narrow = new(width), loops.new(width)
        self.fit_weights, self.predicted = loops.new(width), loops.new(width)
        self.exponent = 0

    def start(self, levels: "Any") -> None:
        """The powers follow the noise in a calibration's levels, which may be None."""
        width, stride = len(self.narrow), self._basis.stride
        for k, direction in enumerate(self._directions):
            power = 0 if levels is None else levels[width + k]
            self._powers[k] = power << (2 * _CHANGE_BITS - _POWER_BITS)
            for i in range(width):
                direction[i] = self._first_directions[k * stride + i] - _DIRECTION_OFFSET

    def narrow_changes(self, left_out: "set[int]") -> int:
        """From `changes` to `narrow`, without some electrodes. Returns the number of jumps."""
        counted = self._loops.untouched_by(left_out)
        self.exponent, jumps = self._loops.narrow_changes(
            self.changes, counted, NARROW_BITS, self.narrow
        )
        return jumps

    def mean_change(self, total: int, count: int) -> int:
        """total / count as a change, for a sum of narrow magnitudes."""
        return (total << _LEVEL_BITS) // count << (self.exponent - _LEVEL_BITS)

    def _round_prediction(self, products: "Any", shift: int) -> None:
        """They are the true ones times 2^shift."""
        down = max(shift - _PREDICTION_BITS, _LEAST_DOWN)
        self._vectors.rescale(products, -min(down, _MOST_DOWN))
        self._loops.saturate(products, _PATTERN_BITS)

    def predict(self, vector: "Any") -> None:
        """predicted = B'B vector"""
        ops, amounts, sums = self._vectors, self._in_basis, self._sums
        self._loops.copy(vector, sums)
        ops.product(self._basis, 0, sums, amounts)
        shift = self._basis.shift + ops.narrow(amounts, NARROW_BITS, amounts)
        ops.product(self._transposed, 0, amounts, sums)
        self._round_prediction(sums, shift + self._transposed.shift)
        self._loops.copy(sums, self.predicted)

    def apply_factor(self, electrode: int, vector: "Any") -> None:
        """vector = L'L vector, with the fraction bits of a prediction"""
        ops, factors, amounts = self._vectors, self._factors, self._in_factor
        ops.product(factors, electrode, vector, amounts)
        shift = factors.shift + ops.narrow(amounts, NARROW_BITS, amounts)
        ops.transposed_product(factors, electrode, amounts, vector)
        self._round_prediction(vector, shift + factors.shift)

    def fit(self, pattern: "Any") -> "tuple[int, int]":
        """Its amount in `narrow`, and its weighted square."""
        along, square = self._loops.weighted_products(pattern, self.fit_weights, self.narrow)
        length = square + _RIDGE
        amount = quick_ratio(along, length, _DIRECTION_BITS)
        return clamp(amount, _LARGEST_FACTOR), length

    def remove_directions(self) -> None:
        for k, direction in enumerate(self._directions):
            self._amounts[k], self._lengths[k] = self.fit(direction)
            self._loops.mix(self.narrow, direction, _WHOLE, -self._amounts[k], NARROW_BITS)

    def track_directions(self) -> None:
        bits, powers = 2 * self.exponent, self._powers
        unexplained = self._vectors.energy(self.narrow) << bits
        for k in range(len(powers) - 1, -1, -1):
            direction, amount = self._directions[k], self._amounts[k]
            square = amount * amount << bits
            powers[k] += square - (powers[k] >> _FORGET_SHIFT)
            energy = powers[k] + (unexplained >> _UNEXPLAINED_SHIFT)
            gain = ratio(amount, energy, bits + 2 * _DIRECTION_BITS)
            gain = clamp(gain, _LARGEST_FACTOR)
            kept = _SHRINKAGE if self._lengths[k] > _LONGEST else _WHOLE
            self._loops.mix(direction, self.narrow, kept, gain, _PATTERN_BITS)
            self._loops.mix(self.narrow, direction, _WHOLE, amount, NARROW_BITS)
            unexplained += square
