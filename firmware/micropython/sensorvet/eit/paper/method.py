"""The error of leaving out each pair of electrodes, as c_core/src/eit/paper/pairs.c."""

from micropython import const
from sensorvet.anova import anova
from sensorvet.arithmetic.fixed import fill, scale, zeros
from sensorvet.arithmetic.matrix import NARROW_BITS, Matrix
from sensorvet.eit.paper.schema import load_limits, load_pair
from sensorvet.status import require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.detector import Detector

# Generated from schema/eit/paper.toml: _*
_JUDGED = const(0)
_REFERENCE = const(1)
_RECIPROCALS_TAG = const(b"TWIN")
_ERROR_SHIFT = const(8)
_LONGEST_SHIFT = const(28)
_ERROR_SUM_BITS = const(61)
_PAIR_WORDS = const(5)
_FIRST = const(0)
_SECOND = const(1)
_FIRST_END = const(2)
_SECOND_START = const(3)
_SET_SIZE = const(4)
_PRECISION_TAG = const(b"PREC")
_SETS_TAG = const(b"SETS")
_INVERSES_TAG = const(b"INVS")
_ROTATION_TAG = const(b"TURN")
# End of generated text.


class Method:
    """`_products` and `_differences` are narrow half frames: the true ones times 2^their shift."""

    def __init__(self, eit: "Detector") -> None:
        self._eit, new = eit, eit.vectors.new
        self._critical_values = load_limits(eit.table)
        self._reciprocals = eit.table.halfwords(_RECIPROCALS_TAG, eit.width, eit.width - 1)
        half = sum(i <= other for i, other in enumerate(self._reciprocals))
        self._load_pairs(half)
        self._errors = [0] * (eit.electrodes * eit.electrodes)
        self._changes, self._folded = new(eit.width), zeros(half)
        self._products, self._differences, self._spare = new(half), new(half), new(half)
        self._product_shift = self._difference_shift = 0
        self._picked, self._residuals = new(self._inverses.rows), new(self._inverses.rows)

    def _load_pairs(self, half: int) -> None:
        table, electrodes, ops = self._eit.table, self._eit.electrodes, self._eit.vectors
        self._rotation, count = None, electrodes * (electrodes - 1) // 2
        if table.has(_ROTATION_TAG):
            self._rotation = ops.indices(table.halfwords(_ROTATION_TAG, half, half - 1))
            count = electrodes // 2
        _, set_bytes = table.section(_SETS_TAG)
        longest = min(set_bytes // 2 // count, half)
        sets = table.halfwords(_SETS_TAG, count * longest, half - 1)
        words = load_pair(table, count)
        self._precision = Matrix(table, _PRECISION_TAG, 1, half)
        self._inverses = Matrix(table, _INVERSES_TAG, count, longest)
        require(self._precision.rows == half and self._inverses.rows == longest)
        self._sets = ops.indices(sets)
        size = _PAIR_WORDS
        self._pairs = [[words[n * size + i] for i in range(size)] for n in range(count)]
        for pair in self._pairs:
            require(pair[_FIRST] < pair[_SECOND] < electrodes)
            require(pair[_FIRST_END] <= pair[_SECOND_START] <= pair[_SET_SIZE])
            require(pair[_SET_SIZE] <= longest)

    def start(self) -> None:
        fill(self._errors)

    def _fold_reciprocals(self, sign: int, out: "Any") -> int:
        """out = (change + sign * its reciprocal) / 2, narrowed. Returns its shift."""
        changes, count = self._changes, 0
        for i, other in enumerate(self._reciprocals):
            if i <= other:
                self._folded[count] = int(changes[i] + sign * changes[other]) >> 1
                count += 1
        self._eit.vectors.load(self._folded, out)
        return self._eit.vectors.narrow(out, NARROW_BITS, out)

    def _find_products(self) -> None:
        ops = self._eit.vectors
        shift = self._fold_reciprocals(1, self._spare) + self._precision.shift
        ops.product(self._precision, 0, self._spare, self._products)
        shift += ops.narrow(self._products, self._inverses.bits, self._products)
        self._product_shift = shift

    def _add_squares(self, place: int, narrow: "Any", shift: int) -> None:
        up = min(-2 * shift - _ERROR_SHIFT, _LONGEST_SHIFT)
        total = self._errors[place] + scale(self._eit.vectors.energy(narrow), up)
        self._errors[place] = min(total, 1 << _ERROR_SUM_BITS)

    def _add_errors(self, place: int, start: int, end: int) -> None:
        """Of a part of the set whose differences are in `_picked`."""
        if start < end:
            ops = self._eit.vectors
            self._add_squares(place, ops.part(self._picked, start, end), self._difference_shift)
            residuals = ops.part(self._residuals, start, end)
            shift = self._product_shift + self._inverses.shift
            shift += ops.narrow(residuals, NARROW_BITS, residuals)
            self._add_squares(place, residuals, shift)

    def _judge_pairs(self, turns: int) -> None:
        ops, count, longest = self._eit.vectors, self._eit.electrodes, self._inverses.rows
        for number, pair in enumerate(self._pairs):
            first, second = pair[_FIRST], pair[_SECOND]
            i, j = (first + turns) % count, (second + turns) % count
            places = ops.part(self._sets, number * longest, (number + 1) * longest)
            ops.gather(self._products, places, self._picked)
            ops.product(self._inverses, number, self._picked, self._residuals)
            ops.gather(self._differences, places, self._picked)
            self._add_errors(i * count + j, pair[_SECOND_START], pair[_SET_SIZE])
            # Opposite electrodes come up twice as the ring turns.
            if self._rotation is None or 2 * (second - first) != count:
                self._add_errors(j * count + i, 0, pair[_FIRST_END])

    def _rotate(self, half_frame: "Any") -> None:
        self._eit.vectors.gather(half_frame, self._rotation, self._spare)
        half_frame[:] = self._spare

    def judge(self, stuck: "list[int]") -> int:
        eit, baseline = self._eit, self._eit.baseline
        eit.copy_frame()
        if not baseline.age:
            baseline.set(eit.frame, 1)
            return _REFERENCE
        baseline.changes(baseline.voltages, self._changes)
        self._difference_shift = self._fold_reciprocals(-1, self._differences)
        self._find_products()
        if self._rotation is None:
            self._judge_pairs(0)
        else:
            for turns in range(eit.electrodes):
                self._judge_pairs(turns)
                self._rotate(self._products)
                self._rotate(self._differences)
        baseline.update(baseline.voltages)
        return _JUDGED

    def close(self) -> None:
        eit = self._eit
        f_ratio, scores = anova(self._errors, eit.electrodes, self._critical_values, -1)
        for e, score in enumerate(scores):
            eit.result.scores[e] = score
        eit.result.set_verdict(eit.reason, eit.length, f_ratio)
        fill(self._errors)
