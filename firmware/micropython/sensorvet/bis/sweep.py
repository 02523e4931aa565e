"""A sweep at a common scale, on a logarithmic axis, as c_core/src/bis/sweep.c."""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, exp2, log2, ratio
from sensorvet.status import Error, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/bis.toml: _*
_MIN_POINTS = const(16)
_MAX_POINTS = const(1 << 10)
_MAX_EXPONENT = const(12)
_LEVEL_BITS = const(24)
_LOG2_OF_TEN = const(55732705)  # 3.321928094887362 in Q24
_SAMPLED_POINTS = const(64)
_AT_TOP = const(1 << 14)  # 0.0009765625 in Q24
_RESULT_R0 = const(4)
_RESULT_RINF = const(5)
_RESULT_FC = const(6)
_RESULT_LOG2_FC_HZ = const(7)
_RESULT_ALPHA = const(8)
# End of generated text.


def power(r: int, x: int) -> int:
    """|Z|^2 / 2^24, from each part's upper and lower 12 bits."""
    a, b = r >> 12, x >> 12
    return a * a + b * b + ((a * (r & 0xFFF) + b * (x & 0xFFF)) >> 11)


def clamp_bits(value: int, bits: int) -> int:
    limit = 1 << bits
    return -limit if value < -limit else min(value, limit - 1)


class Sweep:
    def __init__(
        self,
        frequency: "Any",
        resistance: "Any",
        reactance: "Any",
        frequency_exponent: int,
        impedance_exponent: int,
    ) -> None:
        count = len(frequency)
        require(
            _MIN_POINTS <= count == len(resistance) == len(reactance) <= _MAX_POINTS
            and max(abs(frequency_exponent), abs(impedance_exponent)) <= _MAX_EXPONENT,
            Error.INPUT,
        )
        previous = 1
        for index in range(count):
            require(frequency[index] >= previous, Error.INPUT)
            previous = frequency[index]
        self.count = count
        self.frequency, self.resistance, self.reactance = frequency, resistance, reactance
        self.log2_unit_hz = frequency_exponent * _LOG2_OF_TEN
        self.log2_unit_ohm = impedance_exponent * _LOG2_OF_TEN

    def stop_at(self, log2_top_hz: int) -> None:
        """Keeps the points that it takes to reach this frequency."""
        log2_top_hz -= _AT_TOP
        while self.count > _MIN_POINTS and self.log2_hz(self.count - 2) >= log2_top_hz:
            self.count -= 1

    def scale(self) -> None:
        """Finds the range of the readings, and the shift that brings them to LEVEL_BITS."""
        self.stride_bits = bit_length((self.count - 1) // _SAMPLED_POINTS)
        self.stride = 1 << self.stride_bits
        ends = [
            extreme(values[i] for i in range(self.count))
            for values in (self.resistance, self.reactance)
            for extreme in (min, max)
        ]
        self.lowest = min(ends)
        self.raw_level = max(max(ends), -self.lowest)
        self.shift = _LEVEL_BITS - bit_length(self.raw_level)
        self._up, self._down = max(self.shift, 0), max(-self.shift, 0)
        self.low_r, self.high_r, self.low_x, self.high_x, self.level = (
            int(end) << self._up >> self._down for end in ends + [self.raw_level]
        )

    def r(self, index: int) -> int:
        return int(self.resistance[index]) << self._up >> self._down

    def x(self, index: int) -> int:
        return int(self.reactance[index]) << self._up >> self._down

    def log2_hz(self, index: int) -> int:
        return log2(self.frequency[index]) + self.log2_unit_hz

    def report_cole(self, words: "Any", r0: int, rinf: int, log2_fc: int, alpha: int) -> None:
        """Writes the parameters into a result, in the caller's units."""
        words[_RESULT_R0] = ratio(r0, 1, -self.shift)
        words[_RESULT_RINF] = ratio(rinf, 1, -self.shift)
        words[_RESULT_FC] = exp2(log2_fc - self.log2_unit_hz, 0)
        words[_RESULT_LOG2_FC_HZ] = log2_fc
        words[_RESULT_ALPHA] = alpha
