"""The operations of vectors.py in ulab, exact in single precision.

A float32 holds every integer up to 2^24, and scaling by a power of two is exact. A wide value is
within 2^23. A narrow one within 2^bits is split as 64 * high + low, with |low| <= 32 and
|high| <= 2^(bits - 6). Opening a matrix proved that the magnitudes along each of its lines add up
to less than 2^(30 - bits), and bits >= 11. So every partial sum of a line times `high` or times
`low` is an integer under 2^24, in any order. For an energy, 256 terms of at most 32 * 2^11 are too.
"""

from ulab import numpy as np

from micropython import const
from sensorvet.arithmetic import vectors
from sensorvet.arithmetic.fixed import bit_length

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.arithmetic.matrix import Matrix

# Generated from schema/vectors.toml: _*
_WIDE_BITS = const(23)
_NARROW_BITS = const(11)
_ENERGY_TERMS = const(256)
_VANISHING_SHIFT = const(25)
# End of generated text.
# Generated from schema/eit.toml: _VOLTAGE_BITS
_VOLTAGE_BITS = const(6)
# End of generated text.

WIDE_LIMIT = float(vectors.WIDE_LIMIT)
# What the high digit of a narrow value counts, and the high half of a word.
_DIGIT = const(64)
_HALF = const(65536)
# _POWERS[n] is 2^n for every shift. Negative indices count from the end.
_POWERS = [float(1 << n) for n in range(_WIDE_BITS + 1)]
_POWERS += [1 / (1 << n) for n in range(_VANISHING_SHIFT, 0, -1)]


def _split(narrow: "Any") -> "tuple[Any, Any]":
    high = np.floor(narrow / _DIGIT + 0.5)
    return high, narrow - high * _DIGIT


def _join(high: "Any", low: "Any") -> "Any":
    """A product, (64 * high + low) >> 7, without the sum itself."""
    return np.floor((high + np.floor(low / _DIGIT)) / 2)


def _halves(words: "Any") -> "tuple[Any, Any]":
    """Of 32-bit integers, which a float32 does not hold whole."""
    signed, unsigned = np.frombuffer(words, dtype=np.int16), np.frombuffer(words, dtype=np.uint16)
    return np.array(signed[1::2]), np.array(unsigned[::2])


def _shifted(high: "Any", low: "Any", factors: "Any") -> "Any":
    """(65536 * high + low) * factors, rounded down. Both terms are exact, so the sum is too unless
    it passes 2^24."""
    return high * _HALF * factors + np.floor(low * factors)


def _row_energies(rows: "Any") -> "list[int]":
    ones, (high, low) = np.ones(rows.shape[1]), _split(rows)
    sums = zip(np.dot(high * rows, ones).tolist(), np.dot(low * rows, ones).tolist())
    return [_DIGIT * int(upper) + int(lower) for upper, lower in sums]


class Vectors(vectors.Vectors):
    name = "ulab"

    def __init__(self) -> None:
        if not hasattr(np, "take"):
            raise ImportError("this ulab is too old")
        self._views: dict[Matrix, list[Any]] = {}
        self._projecting: dict[Matrix, list[tuple[Any, Any]]] = {}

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

    def indices(self, halfwords: "Any") -> "Any":
        return np.frombuffer(halfwords, dtype=np.uint16)

    def is_surely_in_scale(self, words: "Any") -> bool:
        high = np.frombuffer(words, dtype=np.int16)[1::2]
        # The high halves of -FULL_SCALE and FULL_SCALE.
        return bool(np.min(high) > -128 and np.max(high) < 127)

    def scaling(self, baseline: "Any", shifts: "Any", gains: "Any") -> "Any":
        factors, (high, low) = np.array([_POWERS[shift] for shift in shifts]), _halves(baseline)
        ends = _shifted(high, low, factors), _shifted(-high, -low, factors)
        return factors, np.minimum(*ends), np.maximum(*ends), np.frombuffer(gains, dtype=np.int16)

    def changes(
        self, frame: "Any", since: "Any", scaling: "Any", out: "Any", bits: int = 0
    ) -> None:
        factors, lowest, highest, gains = scaling
        (high, low), (old_high, old_low) = _halves(frame), _halves(since)
        one, up = 1 << _VOLTAGE_BITS, 1 << bits
        changes = _shifted(high * one - old_high * up, low * one - old_low * up, factors)
        high, low = _split(np.minimum(np.maximum(changes, lowest), highest))
        out[:] = _join(high * gains, low * gains)

    def follow(self, reference: "Any", targets: "Any", bits: int) -> None:
        (high, low), (old_high, old_low) = _halves(targets), _halves(reference)
        # Four times the result, in halves; then what each half passes to the other.
        high = (high * (1 << bits) + old_high * 3) / 4
        whole = np.floor(high)
        low = np.floor((low * (1 << bits) + old_low * 3 + 2) / 4) + (high - whole) * _HALF
        carry = np.floor(low / _HALF)
        np.frombuffer(reference, dtype=np.int16)[1::2] = whole + carry
        np.frombuffer(reference, dtype=np.uint16)[::2] = low - carry * _HALF

    def narrow(self, wide: "Any", bits: int, out: "Any") -> int:
        if not len(wide):
            return 0
        shift = bits - bit_length(int(max(np.max(wide), -np.min(wide))))
        scaled = wide * _POWERS[shift]
        out[:] = np.floor(scaled + 0.5) if shift < 0 else scaled
        return shift

    def part(self, vector: "Any", start: int, end: int) -> "Any":
        return vector[start:end]

    def gather(self, narrow: "Any", indices: "Any", out: "Any") -> None:
        if len(out):
            out[:] = np.take(narrow, indices)

    def energy(self, narrow: "Any") -> int:
        if len(narrow) > _ENERGY_TERMS:
            return self.energy(narrow[:_ENERGY_TERMS]) + self.energy(narrow[_ENERGY_TERMS:])
        high, low = _split(narrow)
        return _DIGIT * int(np.dot(high, narrow)) + int(np.dot(low, narrow))

    def product(self, matrix: "Matrix", block: int, narrow: "Any", out: "Any") -> None:
        view = self._block(matrix, block)
        high, low = _split(narrow)
        out[:] = _join(np.dot(view, high), np.dot(view, low))

    def transposed_product(self, matrix: "Matrix", block: int, narrow: "Any", out: "Any") -> None:
        view = self._block(matrix, block).T
        high, low = _split(narrow)
        out[:] = _join(np.dot(view, high), np.dot(view, low))

    def rescale(self, wide: "Any", bits: int) -> None:
        bits = min(bits, _WIDE_BITS) if bits > 0 else max(bits, -_VANISHING_SHIFT)
        limit = WIDE_LIMIT / _POWERS[max(bits, 0)]
        wide[:] = np.floor(
            np.clip(wide, -limit, limit) * _POWERS[bits] + (0.5 if bits < 0 else 0.0)
        )

    def subtract_from(self, minuend: "Any", wide: "Any") -> None:
        wide[:] = np.clip(minuend - wide, -WIDE_LIMIT, WIDE_LIMIT)

    def _lay_out(self, factors: "Matrix", members: "Any", width: int) -> "list[tuple[Any, Any]]":
        """For each block, a mask that picks its high digits and then its low ones, and its view."""
        masks = [np.zeros(2 * width, dtype=np.bool) for _ in range(factors.blocks)]
        for n in range(len(members)):
            masks[n // factors.columns][int(members[n]) :: width] = True
        return [(mask, self._block(factors, n).T) for n, mask in enumerate(masks)]

    def project_each(
        self, factors: "Matrix", members: "Any", narrow: "Any", scratch: "Any", out: "Any"
    ) -> "list[tuple[int, int, int]]":
        """Picks by masks, which ulab does far faster than by indices."""
        if factors not in self._projecting:
            self._projecting[factors] = self._lay_out(factors, members, len(narrow))
        digits, shape = np.concatenate(_split(narrow)), (2, factors.columns)
        own, products = [], []
        for mask, view in self._projecting[factors]:
            pair = digits[mask].reshape(shape)
            products.append(np.dot(pair, view))
            # (64 high + low)^2, summed
            (highs, mixed), (_, lows) = np.dot(pair, pair.T).tolist()
            own.append(_DIGIT * _DIGIT * int(highs) + 2 * _DIGIT * int(mixed) + int(lows))
        sums = np.concatenate(tuple(products))
        projected = _join(sums[::2], sums[1::2])
        out[:] = projected.flatten()
        sizes = np.max(abs(projected), axis=1).tolist()
        shifts = [_NARROW_BITS - bit_length(int(size)) for size in sizes]
        scales = np.array([_POWERS[shift] for shift in shifts]).reshape((factors.blocks, 1))
        return list(zip(own, _row_energies(np.floor(projected * scales + 0.5)), shifts))
