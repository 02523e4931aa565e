"""The matrix products in machine code. Every sum is within 2^30, whatever the word size."""

import micropython
from micropython import const
from sensorvet.arithmetic import vectors
from sensorvet.arithmetic.fixed import zeros

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.arithmetic.matrix import Matrix

    ptr8: Any
    ptr32: Any

# Generated from schema/vectors.toml: _*
_PRODUCT_SHIFT = const(7)
# End of generated text.


@micropython.viper
def _multiply(data: object, shape: object, narrow: object, out: object):  # type: ignore[no-untyped-def]
    """Viper's loads are unsigned, so signs are restored by hand. Single bytes need no alignment.

    It takes only four arguments, so `shape` holds five: see `multiply`.
    """
    table = ptr8(data)
    sizes = ptr32(shape)
    vector = ptr32(narrow)
    sums = ptr32(out)
    # One to a line: unpacking a tuple would turn these into objects.
    start = sizes[0]
    gap = sizes[1]
    step = sizes[2]
    count = sizes[3]
    length = sizes[4]
    for i in range(count):
        total = 0
        at = start + i * gap
        for j in range(length):
            element = (table[at] | (table[at + 1] ^ 0x80) << 8) - 0x8000
            total += element * (((vector[j] & 0xFFFF) ^ 0x8000) - 0x8000)
            at += step
        sums[i] = total >> _PRODUCT_SHIFT


class Vectors(vectors.Vectors):
    name = "viper"

    def __init__(self) -> None:
        self._shape = zeros(5)

    def multiply(
        self, matrix: "Matrix", start: int, gap: int, step: int, narrow: "Any", out: "Any"
    ) -> None:
        shape = self._shape
        # The start, gap and step in bytes, and then the count of lines and their length.
        shape[0], shape[1], shape[2] = matrix.offset + 2 * start, 2 * gap, 2 * step
        shape[3], shape[4] = len(out), len(narrow)
        _multiply(matrix.data, shape, narrow, out)
