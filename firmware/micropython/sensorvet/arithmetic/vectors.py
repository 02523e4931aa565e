"""The operations of c_core/src/vector.c, in plain integers that all fit in 31 bits.

A vector is whatever the path finds fastest. Each operation fills one that `new` made.
"""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, clamp, zeros
from sensorvet.status import FULL_SCALE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.arithmetic.matrix import Matrix

# Generated from schema/vectors.toml: WIDE_LIMIT _*
WIDE_LIMIT = 1 << 23  # 2^WIDE_BITS
_WIDE_BITS = const(23)
_PRODUCT_SHIFT = const(7)
_NARROW_BITS = const(11)
_VANISHING_SHIFT = const(25)
# End of generated text.

# For `changes`, which is as in c_core/src/eit/baseline.c.
# Generated from schema/eit.toml: _VOLTAGE_BITS _GAIN_SHIFT
_VOLTAGE_BITS = const(6)
_GAIN_SHIFT = const(7)  # SIZE_BITS - 1 + WEIGHT_BITS - CHANGE_BITS
# End of generated text.


class Vectors:
    name = "plain"

    def new(self, count: int) -> "Any":
        return zeros(count)

    def load(self, words: "Any", out: "Any") -> None:
        for i in range(len(out)):
            out[i] = words[i]

    def store(self, vector: "Any", words: "Any") -> None:
        for i in range(len(vector)):
            words[i] = int(vector[i])

    def indices(self, halfwords: "Any") -> "Any":
        return halfwords

    def is_surely_in_scale(self, words: "Any") -> bool:
        return bool(max(max(words), -min(words)) < FULL_SCALE)

    def scaling(self, baseline: "Any", shifts: "Any", gains: "Any") -> "Any":
        """For `changes`. A shift brings its baseline to 18 bits, and a gain is within 2^12."""
        return baseline, shifts, gains

    def changes(
        self, frame: "Any", since: "Any", scaling: "Any", out: "Any", bits: int = 0
    ) -> None:
        """64 * frame - since * 2^bits, held within the baseline's size, and scaled."""
        baseline, shifts, gains = scaling
        for i in range(len(out)):
            change, size, shift = (
                (frame[i] << _VOLTAGE_BITS) - (since[i] << bits),
                baseline[i],
                shifts[i],
            )
            if size < 0:
                size = -size
            if not -size <= change <= size:
                change = size if change > 0 else -size
            change = change << shift if shift >= 0 else change >> -shift
            out[i] = change * gains[i] >> _GAIN_SHIFT

    def follow(self, reference: "Any", targets: "Any", bits: int) -> None:
        """A quarter of the way to targets * 2^bits. Both are arrays of words."""
        for i in range(len(reference)):
            old = reference[i]
            reference[i] = old + (((targets[i] << bits) - old + 2) >> 2)

    def narrow(self, wide: "Any", bits: int, out: "Any") -> int:
        shift = bits - bit_length(max(max(wide), -min(wide))) if len(wide) else 0
        up, down = max(shift, 0), max(-shift, 0)
        half = 1 << down >> 1
        for i in range(len(wide)):
            out[i] = ((wide[i] << up) + half) >> down
        return shift

    def part(self, vector: "Any", start: int, end: int) -> "Any":
        return memoryview(vector)[start:end]

    def gather(self, narrow: "Any", indices: "Any", out: "Any") -> None:
        for i in range(len(out)):
            out[i] = narrow[indices[i]]

    def energy(self, narrow: "Any") -> int:
        total = 0
        for value in narrow:
            total += value * value
        return total

    def multiply(
        self, matrix: "Matrix", start: int, gap: int, step: int, narrow: "Any", out: "Any"
    ) -> None:
        """Line i starts at element start + i * gap, and goes in steps of `step`."""
        items = matrix.items
        for i in range(len(out)):
            total, at = 0, start + i * gap
            for value in narrow:
                total += items[at] * value
                at += step
            out[i] = total >> _PRODUCT_SHIFT

    def product(self, matrix: "Matrix", block: int, narrow: "Any", out: "Any") -> None:
        self.multiply(matrix, block * matrix.rows * matrix.stride, matrix.stride, 1, narrow, out)

    def transposed_product(self, matrix: "Matrix", block: int, narrow: "Any", out: "Any") -> None:
        self.multiply(matrix, block * matrix.rows * matrix.stride, 1, matrix.stride, narrow, out)

    def rescale(self, wide: "Any", bits: int) -> None:
        up = min(bits, _WIDE_BITS) if bits > 0 else 0
        down = min(-bits, _VANISHING_SHIFT) if bits < 0 else 0
        limit, half = WIDE_LIMIT >> up, 1 << down >> 1
        for i in range(len(wide)):
            wide[i] = ((clamp(wide[i], limit) << up) + half) >> down

    def subtract_from(self, minuend: "Any", wide: "Any") -> None:
        for i in range(len(wide)):
            wide[i] = clamp(minuend[i] - wide[i], WIDE_LIMIT)

    def project_each(
        self, factors: "Matrix", members: "Any", narrow: "Any", scratch: "Any", out: "Any"
    ) -> "list[tuple[int, int, int]]":
        """Each block times its members of `narrow`, one after another in `out`. Gives for each the
        members' energy, and the energy and shift of the product once narrowed."""
        rows, columns = factors.rows, factors.columns
        found = []
        # The scratch vector holds a block's members, and once they are used its narrowed product.
        picked, narrowed = self.part(scratch, 0, columns), self.part(scratch, 0, rows)
        for block in range(factors.blocks):
            self.gather(narrow, self.part(members, block * columns, (block + 1) * columns), picked)
            own = self.energy(picked)
            projected = self.part(out, block * rows, (block + 1) * rows)
            self.product(factors, block, picked, projected)
            shift = self.narrow(projected, _NARROW_BITS, narrowed)
            found.append((own, self.energy(narrowed), shift))
        return found
