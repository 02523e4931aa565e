"""The operations of vectors.py in ulab, exact in single precision.

A float32 holds every integer up to 2^24, and scaling by a power of two is exact. A wide value is
within 2^23. A narrow one within 2^bits is split as 64 * high + low, with |low| <= 32 and
|high| <= 2^(bits - 6). Opening a matrix proved that the magnitudes along each of its lines add up
to less than 2^(30 - bits), and bits >= 11. So every partial sum of a line times `high` or times
`low` is an integer under 2^24, in any order. For an energy, 256 terms of at most 32 * 2^11 are too.
"""

from ulab import numpy as np

from sensorvet import vectors
from sensorvet.fixed import bit_length

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.matrix import Matrix

WIDE_LIMIT = float(vectors.WIDE_LIMIT)


def _split(narrow: "Any") -> "tuple[Any, Any]":
    high = np.floor(narrow / 64 + 0.5)
    return high, narrow - high * 64


def _join(high: "Any", low: "Any") -> "Any":
    """(64 * high + low) >> 7, without the sum itself."""
    return np.floor((high + np.floor(low / 64)) / 2)


def _power_of_two(bits: int) -> float:
    return float(1 << bits) if bits >= 0 else 1 / float(1 << -bits)


def _row_energies(rows: "Any") -> "list[int]":
    ones = np.ones(rows.shape[1])
    high, low = (np.dot(digit * rows, ones) for digit in _split(rows))
    return [64 * int(high[i]) + int(low[i]) for i in range(len(high))]


class Vectors(vectors.Vectors):
    name = "ulab"

    def __init__(self) -> None:
        if not hasattr(np, "take"):
            raise ImportError("this ulab is too old")
        self._views: dict[Matrix, list[Any]] = {}

    def _block(self, matrix: "Matrix", block: int) -> "Any":
        if matrix not in self._views:
            size = matrix.rows * matrix.stride
            flat = (
                np.frombuffer(
                    matrix.data, dtype=np.int16, count=size, offset=matrix.offset + 2 * size * n
                )
                for n in range(matrix.blocks)
            )
            self._views[matrix] = [
                each.reshape((matrix.rows, matrix.stride))[:, : matrix.columns] for each in flat
            ]
        return self._views[matrix][block]

    def new(self, count: int) -> "Any":
        return np.zeros(count)

    def load(self, words: "Any", out: "Any") -> None:
        out[:] = np.array(words)

    def indices(self, halves: "Any") -> "Any":
        return np.frombuffer(halves, dtype=np.uint16)

    def narrow(self, wide: "Any", bits: int, out: "Any") -> int:
        if not len(wide):
            return 0
        shift = bits - bit_length(int(np.max(abs(wide))))
        out[:] = np.floor(wide * _power_of_two(shift) + (0.5 if shift < 0 else 0.0))
        return shift

    def part(self, vector: "Any", start: int, end: int) -> "Any":
        return vector[start:end]

    def gather(self, narrow: "Any", indices: "Any", out: "Any") -> None:
        if len(out):
            out[:] = np.take(narrow, indices)

    def energy(self, narrow: "Any") -> int:
        total = 0
        for start in range(0, len(narrow), 256):
            piece = narrow[start : start + 256]
            high, low = _split(piece)
            total += 64 * int(np.dot(high, piece)) + int(np.dot(low, piece))
        return total

    def product(self, matrix: "Matrix", block: int, narrow: "Any", out: "Any") -> None:
        view = self._block(matrix, block)
        out[:] = _join(*(np.dot(view, digit) for digit in _split(narrow)))

    def transposed_product(self, matrix: "Matrix", block: int, narrow: "Any", out: "Any") -> None:
        view = self._block(matrix, block).T
        out[:] = _join(*(np.dot(view, digit) for digit in _split(narrow)))

    def rescale(self, wide: "Any", bits: int) -> None:
        bits = min(max(bits, -25), 23)
        limit = WIDE_LIMIT / _power_of_two(max(bits, 0))
        wide[:] = np.floor(
            np.clip(wide, -limit, limit) * _power_of_two(bits) + (0.5 if bits < 0 else 0.0)
        )

    def subtract_from(self, minuend: "Any", wide: "Any") -> None:
        wide[:] = np.clip(minuend - wide, -WIDE_LIMIT, WIDE_LIMIT)

    def lift_each(
        self, lifts: "Matrix", members: "Any", narrow: "Any", scratch: "Any", out: "Any"
    ) -> "list[tuple[int, int, int]]":
        """All blocks at once, since each call into ulab costs as much as several products."""
        count, shape = lifts.blocks, (lifts.blocks, lifts.rows)
        picked = np.take(narrow, members).reshape((count, lifts.columns))
        digits, sums = _split(picked), (np.zeros(shape), np.zeros(shape))
        for block in range(count):
            view = self._block(lifts, block)
            sums[0][block] = np.dot(view, digits[0][block])
            sums[1][block] = np.dot(view, digits[1][block])
        lifted = _join(*sums)
        out[:] = lifted.flatten()
        shifts = [11 - bit_length(int(size)) for size in np.max(abs(lifted), axis=1)]
        factors = np.array([_power_of_two(shift) for shift in shifts]).reshape((count, 1))
        own, energies = _row_energies(picked), _row_energies(np.floor(lifted * factors + 0.5))
        return [(own[block], energies[block], shifts[block]) for block in range(count)]
