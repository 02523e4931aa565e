"""A table's 16-bit matrices: see c_core/src/vector.h."""

import struct

import uctypes

from micropython import const
from sensorvet.arithmetic.fixed import bit_length
from sensorvet.status import Error, require
from sensorvet.table import Table

# Generated from schema/vectors.toml: NARROW_BITS _*
NARROW_BITS = 11
_PRODUCT_BITS = const(30)
_PRODUCT_SHIFT = const(7)
_MAX_NARROW_BITS = const(14)
_ROW_MULTIPLE = const(4)
_MAX_MATRIX_ROWS = const(1 << 10)
_MAX_MATRIX_EXPONENT = const(30)
_MATRIX_HEADER = const("<iii")
_MATRIX_HEADER_SIZE = const(12)
# End of generated text.


class Matrix:
    """`blocks` matrices of one shape, one below the other."""

    def __init__(self, table: Table, tag: bytes, blocks: int, columns: int) -> None:
        at, size = table.section(tag)
        require(size >= _MATRIX_HEADER_SIZE)
        rows, stated_columns, exponent = struct.unpack_from(_MATRIX_HEADER, table.data, at)
        require(1 <= rows <= _MAX_MATRIX_ROWS and stated_columns == columns)
        require(0 <= exponent <= _MAX_MATRIX_EXPONENT)
        self.stride = columns + -columns % _ROW_MULTIPLE
        count = blocks * rows * self.stride
        require(size == _MATRIX_HEADER_SIZE + 2 * count)
        self.data, self.offset = table.data, at + _MATRIX_HEADER_SIZE
        self.blocks, self.columns = blocks, columns
        self.rows: int = rows
        # A product is the true one times 2^this.
        self.shift: int = exponent - _PRODUCT_SHIFT
        self.items = table.view(self.offset, count, uctypes.INT16)
        self.bits, self.transposed_bits = self._room()
        require(min(self.bits, self.transposed_bits) >= NARROW_BITS, Error.OVERFLOW)

    def _room(self) -> "tuple[int, int]":
        """The bits that a vector may have, from the largest sums of magnitudes along a row and down
        a column."""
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
        return (
            min(_PRODUCT_BITS - bit_length(along), _MAX_NARROW_BITS),
            min(_PRODUCT_BITS - bit_length(down), _MAX_NARROW_BITS),
        )
