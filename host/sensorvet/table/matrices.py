"""A section of 16-bit matrices: see c_core/src/vector.h."""

from dataclasses import dataclass
from struct import Struct

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.errors import TableError
from sensorvet.table.layout import Layout

# Generated from schema/vectors.toml: PRODUCT_BITS NARROW_BITS ROW_MULTIPLE MAX_MATRIX_EXPONENT
# A line of a matrix times a narrow vector stays under 2^this.
PRODUCT_BITS = 30
# Any matrix takes vectors within +-2^this.
NARROW_BITS = 11
# Rows and narrow vectors are padded with zeros to a multiple of this.
ROW_MULTIPLE = 4
# The most fraction bits that its halfwords have.
MAX_MATRIX_EXPONENT = 30
# End of generated text.


# Generated from schema/vectors.toml: matrix_header
@dataclass(frozen=True)
class MatrixHeader(Layout):
    """A section of matrices begins with this. One or more of that shape follow, in halfwords, row
    by row."""

    STRUCT = Struct("<iii")
    rows: int
    columns: int
    exponent: int


# End of generated text.

# The magnitudes along a row or a column add up to less than this.
LINE_LIMIT = 2 ** (PRODUCT_BITS - NARROW_BITS)
# So many of the largest halfwords reach that limit.
HALFWORDS_IN_LIMIT = LINE_LIMIT // 2**15


def pack_matrices(blocks: Floats) -> bytes:
    """Matrices of one shape, at the finest scale that the kernel accepts."""
    size = np.abs(blocks)
    longest_line = max(
        size.sum(axis=1).max(),
        size.sum(axis=2).max(),
        HALFWORDS_IN_LIMIT * size.max(),
        LINE_LIMIT / 2**MAX_MATRIX_EXPONENT,
    )
    # Rounding may add to each element of a line.
    room = LINE_LIMIT - max(blocks.shape) - HALFWORDS_IN_LIMIT
    exponent = int(np.floor(np.log2(room / longest_line)))
    if exponent < 0:
        raise TableError("cannot quantize a matrix: its sums could overflow 32 bits")
    _, rows, columns = blocks.shape
    padded = np.pad(np.rint(blocks * 2.0**exponent), [(0, 0), (0, 0), (0, -columns % ROW_MULTIPLE)])
    return MatrixHeader(rows, columns, exponent).pack() + padded.astype("<i2").tobytes()


def unpack_matrices(section: bytes) -> Floats:
    header = MatrixHeader.unpack(section)
    stride = header.columns + -header.columns % ROW_MULTIPLE
    padded = np.frombuffer(section, "<i2", offset=header.size()).reshape(-1, header.rows, stride)
    return np.asarray(padded[..., : header.columns] / 2.0**header.exponent)
