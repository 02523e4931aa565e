"""Linear least squares, as c_core/src/bis/fit/normal_equations.c."""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, clamp
from sensorvet.status import SATURATED

# Generated from schema/bis/fit.toml: _*
_PARAMETERS = const(5)  # PHASE + 1
_RIDGE = const(64)  # 3.814697265625e-06 in Q24
# End of generated text.

COLUMNS = _PARAMETERS + 1


def cleared() -> "list[list[int]]":
    return [[0] * COLUMNS for _ in range(COLUMNS)]


def add_bin(sums: "list[list[int]]", r: "list[int]", x: "list[int]") -> None:
    """Adds the products of one bin's columns, whose real and imaginary parts these are."""
    for i in range(COLUMNS):
        row, a, b = sums[i], r[i], x[i]
        for j in range(i, COLUMNS):
            row[j] += a * r[j] + b * x[j]


def solve(sums: "list[list[int]]", unknowns: int) -> None:
    """Gauss-Jordan. Leaves in sums[i][j] the Q24 weight of the unknown i in the fit of column j."""
    for k in range(unknowns):
        row = sums[k]
        pivot = max(row[k], 0) + _RIDGE
        length = bit_length(pivot)
        inverse = (1 << (29 + length)) // pivot
        for j in range(COLUMNS - 1, k, -1):
            share = clamp(row[j] * inverse >> (29 + length - 24), SATURATED)
            for i in range(min(j + 1, unknowns)):
                if i != k:
                    factor = sums[i][k] if i < k else row[i]
                    sums[i][j] = clamp(sums[i][j] - (factor * share >> 24), SATURATED)
            row[j] = share
