"""Sums of values or of their logarithms, as c_core/src/pca/relations/formulas.c."""

import struct

from sensorvet.arithmetic.fixed import clamp, exp2, log2, ratio, zeros
from sensorvet.pca.row import Row
from sensorvet.scores import HIGHEST_SCORE
from sensorvet.status import FULL_SCALE, MISSING, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

LARGEST, FAR, ALL, FIRM = 1 << 24, 1 << 14, -1, 3
TRUNCATED, CONVERTS = 128, 256
TIE_BREAK, PRODUCT, IS_RELATION = 8, 32, 64
# The words of a column, and of a formula.
FLAGS, STEP, LOW, HIGH, REACH, HANDICAP = range(6)
FIRST, COUNT, OFFSET, TOLERANCE, FREEDOM, WIDENING = range(1, 7)


def _weigh(value: int, weight: int) -> int:
    return (value >> 14) * weight + ((value & 0x3FFF) * weight >> 14)


def _logarithm(value: int) -> int:
    return log2(max(value, 1)) >> 8


def _power_of_two(power: int) -> int:
    return exp2(clamp(power, 24 << 16) << 8, 0)


def _items(table: Table, tag: bytes, layout: str, size: int, most: int) -> "Any":
    at, length = table.section(tag)
    require(length <= most * size and length % size == 0)
    return [struct.unpack_from(layout, table.data, n) for n in range(at, at + length, size)]


class Formulas(Row):
    """Node n has its value in `estimates[2n]` and its logarithm next, with `errors` alike."""

    def __init__(self, table: Table) -> None:
        self.columns = _items(table, b"COLS", "<6i", 24, 64)
        self.formulas = _items(table, b"FORM", "<7i", 36, 128)
        width, count = len(self.columns), len(self.formulas)
        at, size = table.section(b"TERM")
        require(size % 4 == 0)
        # Each term is two halfwords: an estimate's number, and a weight. Formulas reach 2,062.
        self._terms = terms = struct.unpack_from(f"<{min(size // 2, 4124)}h", table.data, at)
        self._data, self._masks = table.data, table.section(b"FORM")[0] + 28
        for flags, step, low, high, reach, handicap in self.columns:
            require(0 <= flags < 512 and 0 <= handicap < 1024)
            require(0 <= step < LARGEST and 0 <= reach < LARGEST)
            require(min(low, high) >= -1 << 23 and max(low, high) < 1 << 23)
        for i, (flags, first, length, offset, *sizes) in enumerate(self.formulas):
            require(0 < length < 16 and 0 <= first <= min(size // 4 - length, 2047))
            require(0 <= flags < 512 and -LARGEST <= offset < LARGEST)
            require(min(sizes) >= 0 and max(sizes) < LARGEST)
            for n in range(first, first + length):
                require(0 <= terms[2 * n] < 2 * (width + i))
        super().__init__(width, 11)
        self.estimates, self.errors = zeros(2 * (width + count)), zeros(2 * (width + count))
        self.steps, self.distances = zeros(width), zeros(width)
        self.relation_scores, self.residuals, self.limits = (zeros(count) for _ in range(3))
        self.constants, self.doubts, self.votes, self.scatter = (zeros(count) for _ in range(4))

    def depends(self, formula: int, variable: int) -> int:
        return int(self._data[self._masks + 36 * formula + (variable >> 3)] >> (variable & 7) & 1)

    def sum_place(self, formula: int) -> int:
        return 2 * (self.width + formula) + (1 if self.formulas[formula][FLAGS] & PRODUCT else 0)

    def is_firm(self, formula: int) -> bool:
        return bool(not self.formulas[formula][FREEDOM] or self.votes[formula] >= FIRM)

    def _take_logarithm(self, at: int) -> None:
        value, error = self.estimates[at], self.errors[at]
        self.estimates[at + 1], least = _logarithm(value), value - error
        if error < 0 or least <= 0:
            self.errors[at + 1] = 0 if error >= 0 and value < -error else -1
            return
        if error >> 15:
            error, least = error >> 9, (least >> 9) + 1
        self.errors[at + 1] = min(error * 94548 // least, LARGEST)

    def _take_power(self, at: int) -> None:
        self.estimates[at] = value = _power_of_two(self.estimates[at + 1])
        share = min(self.errors[at + 1] * 45 >> 8, 1 << 14)
        self.errors[at] = -1 if share < 0 else _weigh(value, share)

    def set(self, variable: int, value: int) -> None:
        at, column, step = 2 * variable, self.columns[variable], self.steps[variable]
        self.distances[variable] = 0
        if value == MISSING:
            self.errors[at] = self.errors[at + 1] = -1
            return
        value = clamp(value, FULL_SCALE)
        if (excess := max(column[LOW] - value, value - column[HIGH])) > 0:
            self.distances[variable] = (excess << 7) // ((column[REACH] >> 7) + 1)
        self.estimates[at] = value
        self.errors[at] = step if column[FLAGS] & TRUNCATED else (step + 1) >> 1
        if column[FLAGS] & CONVERTS:
            self._take_logarithm(at)

    def _add_up(self, formula: "Any", at: int) -> None:
        terms, estimates, errors = self._terms, self.estimates, self.errors
        value, error = formula[OFFSET], formula[TOLERANCE]
        for n in range(2 * formula[FIRST], 2 * (formula[FIRST] + formula[COUNT]), 2):
            place, weight = terms[n], terms[n + 1]
            if errors[place] < 0:
                errors[at] = -1
                return
            if abs(weight) == 1 << 14:
                value += estimates[place] if weight > 0 else -estimates[place]
                error += errors[place]
            else:
                value += _weigh(estimates[place], weight)
                error += _weigh(errors[place], abs(weight))
        estimates[at], errors[at] = max(-LARGEST, min(value, LARGEST - 1)), min(error, LARGEST)

    def _score(self, i: int, value: int, error: int, distance: int) -> int:
        formula = self.formulas[i]
        value -= self.constants[i] if self.is_firm(i) else clamp(value, formula[FREEDOM])
        limit: int = 1 + error + self.doubts[i] + self.scatter[i] * formula[TOLERANCE]
        if formula[WIDENING]:
            limit += _weigh(formula[WIDENING], distance)
        self.residuals[i], self.limits[i] = value, limit
        return min((min(abs(value), (1 << 23) - 1) << 8) // limit, HIGHEST_SCORE - 2)

    def evaluate(self, variable: int, distance: int) -> int:
        """Returns the relation with the highest score of those that can alarm, or -1."""
        worst, highest = -1, -1
        for i, formula in enumerate(self.formulas):
            if variable != ALL and not self.depends(i, variable):
                continue
            flags, at, score = formula[FLAGS], self.sum_place(i), -1
            self._add_up(formula, at)
            if flags & CONVERTS:
                (self._take_power if at & 1 else self._take_logarithm)(at & ~1)
            elif flags & IS_RELATION and self.errors[at] >= 0:
                score = self._score(i, self.estimates[at], self.errors[at], distance)
                if score > highest and not flags & TIE_BREAK:
                    worst, highest = i, score
            self.relation_scores[i] = score
        return worst

    def _term_with(self, formula: int, variable: int) -> int:
        first, count = self.formulas[formula][FIRST:OFFSET]
        for n in range(2 * first, 2 * (first + count), 2):
            node = self._terms[n] >> 1
            inner = node - self.width
            if self._terms[n + 1] and (
                node == variable if inner < 0 else self.depends(inner, variable)
            ):
                return n
        return -1

    def solve(self, formula: int, variable: int) -> int:
        excess = self.residuals[formula]
        while (n := self._term_with(formula, variable)) >= 0:
            used = self._terms[n]
            formula = (used >> 1) - self.width
            own = used & ~1 if formula < 0 else self.sum_place(formula)
            wanted = self.estimates[used] - clamp(ratio(excess, self._terms[n + 1], 14), LARGEST)
            if used != own:
                wanted = _power_of_two(wanted) if used > own else _logarithm(wanted)
            if formula < 0:
                return clamp(wanted, FULL_SCALE)
            excess = self.estimates[own] - wanted
        return int(self.estimates[2 * variable])
