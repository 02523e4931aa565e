"""A table's 16-bit matrices, and the choice of arithmetic for them: see c_core/src/vector.h."""

import struct

import uctypes

from sensorvet.fixed import bit_length
from sensorvet.modules import load
from sensorvet.status import Error, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sensorvet.vectors import Vectors

# The first that this firmware has is used. All give the same bits.
PATHS = ["ulab", "viper", "plain"]
NARROW_BITS = 11


class Matrix:
    """`blocks` matrices of one shape, one below the other."""

    def __init__(self, table: Table, tag: bytes, blocks: int, columns: int) -> None:
        at, size = table.section(tag)
        require(size >= 12)
        rows, stated_columns, exponent = struct.unpack_from("<3i", table.data, at)
        self.stride = (columns + 3) & ~3
        require(1 <= rows <= 1024 and stated_columns == columns and 0 <= exponent <= 30)
        require(size - 12 == blocks * rows * self.stride * 2)
        self.data, self.offset = table.data, at + 12
        self.blocks, self.columns = blocks, columns
        self.rows: int = rows
        # A product is the true one times 2^this.
        self.shift: int = exponent - 7
        self.items = table.view(self.offset, blocks * rows * self.stride, uctypes.INT16)
        self.bits, self.transposed_bits = self._room()
        require(min(self.bits, self.transposed_bits) >= NARROW_BITS, Error.OVERFLOW)

    def _room(self) -> "tuple[int, int]":
        items, along, down = self.items, 0, 0
        for block in range(self.blocks):
            sums = [0] * self.columns
            for row in range(block * self.rows, (block + 1) * self.rows):
                total, start = 0, row * self.stride
                for column in range(self.columns):
                    size = abs(items[start + column])
                    total += size
                    sums[column] += size
                along = max(along, total)
            down = max(down, max(sums))
        return min(30 - bit_length(along), 14), min(30 - bit_length(down), 14)


def vectors_for(table: Table) -> "Vectors":
    for path in PATHS:
        name = "vectors" if path == "plain" else "vectors_" + path
        # ulab loads 16 bits at a time, which a frozen table may not be aligned for.
        if path != "ulab" or uctypes.addressof(table.data) % 2 == 0:
            try:
                found: Vectors = load(name).Vectors()
                return found
            except (ImportError, SyntaxError, ValueError):
                pass
    raise Error(Error.UNSUPPORTED)
