"""The loops over the directions in machine code.

Viper's loads are unsigned, so `(halfword ^ 0x8000) - 0x8000` restores an element's sign.
"""

# ruff: noqa: F821, as viper supplies ptr16 and ptr32
import micropython
from micropython import const
from sensorvet.arithmetic.fixed import zeros
from sensorvet.eit.adaptive.loops import plain

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.detector import Detector

    ptr16: Any
    ptr32: Any

# Generated from schema/eit/adaptive.toml: _*
_DIRECTION_BITS = const(14)
_FIT_SHIFT = const(16)
# End of generated text.


@micropython.viper
def _weighted_products(pattern: object, weights: object, narrow: object, sums: object):  # type: ignore[no-untyped-def]
    elements = ptr16(pattern)
    factors = ptr16(weights)
    values = ptr16(narrow)
    half = 1 << (_FIT_SHIFT - 1)
    along = 0
    square = 0
    for i in range(int(len(pattern))):  # type: ignore[arg-type]  # noqa: RUF046
        element = (elements[i] ^ 0x8000) - 0x8000
        weighted = (element * factors[i] + half) >> _FIT_SHIFT
        along += weighted * ((values[i] ^ 0x8000) - 0x8000)
        square += weighted * element
    out = ptr32(sums)
    out[0] = along
    out[1] = square


@micropython.viper
def _mix(target: object, source: object, kept: int, gain: int, bound: int):  # type: ignore[no-untyped-def]
    values = ptr16(target)
    others = ptr16(source)
    half = 1 << (_DIRECTION_BITS - 1)
    for i in range(int(len(target))):  # type: ignore[arg-type]  # noqa: RUF046
        value = kept * ((values[i] ^ 0x8000) - 0x8000)
        value = (value + gain * ((others[i] ^ 0x8000) - 0x8000) + half) >> _DIRECTION_BITS
        if value >= bound:
            value = bound - 1
        elif value + bound < 0:
            value = 0 - bound
        values[i] = value


class Loops(plain.Loops):
    def __init__(self, eit: "Detector") -> None:
        super().__init__(eit)
        self._sums = zeros(2)

    def weighted_products(self, pattern: "Any", weights: "Any", narrow: "Any") -> "tuple[int, int]":
        _weighted_products(pattern, weights, narrow, self._sums)
        return self._sums[0], self._sums[1]

    def mix(self, target: "Any", source: "Any", kept: int, gain: int, bits: int) -> None:
        _mix(target, source, kept, gain, 1 << bits)
