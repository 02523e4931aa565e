"""As c_core/src/bis/sweep.c and screen.c."""

from sensorvet import status
from sensorvet.fixed import bit_length, clamp, log2, ratio
from sensorvet.status import Error, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

MISSING, CLIPPED, OPEN, SHORT, RESISTOR, NOISY, INDUCTIVE = range(1, 8)
LOG2_OF_TEN = 55732705


def power(r: int, x: int) -> int:
    a, b = r >> 12, x >> 12
    return a * a + b * b + ((a * (r & 0xFFF) + b * (x & 0xFFF)) >> 11)


def feature_ratio(numerator: int, denominator: int) -> int:
    return clamp(ratio(numerator, denominator, 20), 8 << 20)


class Sweep:
    def __init__(
        self,
        frequency: "Any",
        resistance: "Any",
        reactance: "Any",
        hz: int,
        ohm: int,
        top: "int | None",
    ) -> None:
        count = len(frequency)
        require(16 <= count == len(resistance) == len(reactance) <= 1024, Error.INPUT)
        require(max(abs(hz), abs(ohm)) <= 12 and frequency[0] >= 1, Error.INPUT)
        require(all(frequency[i - 1] <= frequency[i] for i in range(1, count)), Error.INPUT)
        self.frequency, self.resistance, self.reactance = frequency, resistance, reactance
        self.log2_unit_hz, self._ohm = hz * LOG2_OF_TEN, ohm
        while top is not None and count > 16 and self.log2_hz(count - 2) >= top - (1 << 14):
            count -= 1
        self.count = count
        self.stride_bits = bit_length((count - 1) // 64)
        self.stride = 1 << self.stride_bits
        ends = [
            each(part[i] for i in range(count))
            for part in (resistance, reactance)
            for each in (min, max)
        ]
        self._lowest, self._raw_level = min(ends), max(max(ends), -min(ends))
        self.shift = 24 - bit_length(self._raw_level)
        self._up, self._down = max(self.shift, 0), max(-self.shift, 0)
        self.low_r, self.high_r, self.low_x, self.high_x, self.level = (
            int(end) << self._up >> self._down for end in ends + [self._raw_level]
        )

    def r(self, index: int) -> int:
        return int(self.resistance[index]) << self._up >> self._down

    def x(self, index: int) -> int:
        return int(self.reactance[index]) << self._up >> self._down

    def log2_hz(self, index: int) -> int:
        return log2(self.frequency[index]) + self.log2_unit_hz

    def _power(self, index: int) -> int:
        return power(self.r(index), self.x(index))

    def _has_rail(
        self, at: "Callable[[int], int]", extreme: int, gain: int, resolution: int, shortest: int
    ) -> bool:
        count, flatness = self.count, (self.level >> 13) * gain >> 8

        def off(index: int) -> int:
            return abs(at(max(0, min(index, count - 1))) - extreme)

        end = shortest - 1
        while end < count:
            if off(end) <= flatness:
                start = end
                while end < count and off(end) <= flatness:
                    end += 1
                while start > 0 and off(start - 1) <= flatness:
                    start -= 1
                spread = max(min(resolution, 1 << 21) * gain >> 8, max(map(off, range(start, end))))
                reach = max(shortest - 1, min(end - start, count // 12))
                if (
                    end - start >= shortest
                    and max(off(start - reach), off(end + reach - 1)) > 24 * spread
                ):
                    return True
            end += shortest
        return False

    def _is_clipped(self, resolution: int) -> bool:
        shortest = 3 + (self.count >= 32) + (self.count >> 8)
        highest = max(map(self._power, range(0, self.count, shortest)))
        rails = (
            (self.r, self.low_r, 256),
            (self.r, self.high_r, 256),
            (self.x, self.low_x, 256),
            (self.x, self.high_x, 256),
            (self._power, highest, self.level >> 15),
        )
        return any(
            self._has_rail(at, extreme, gain, resolution, shortest) for at, extreme, gain in rails
        )

    def _follow(self, at: "Callable[[int], int]") -> "tuple[int, int, int]":
        """The sum and the path, in units of 32, and the smallest step."""
        previous, total, path, resolution = at(0), 0, 0, 1 << 29
        for index in range(self.count):
            value = at(index)
            step, previous = abs(value - previous), value
            total += value >> 5
            path += step >> 5
            resolution = min(resolution, step or resolution)
        return total, path, resolution

    def screen(self, limits: "Any") -> int:
        """Why the sweep cannot be judged, or 0."""
        if self._lowest == status.MISSING:
            return MISSING
        if self._raw_level == status.SATURATED:
            return CLIPPED
        log2_ohm = log2(self.level) + self._ohm * LOG2_OF_TEN - (self.shift << 24)
        r_span, x_span = self.high_r - self.low_r, self.high_x - self.low_x
        if not self.level or log2_ohm < limits[0]:
            return SHORT
        if log2_ohm > limits[1] or -self.low_x > 8 * max(self.high_r, -self.low_r):
            return OPEN
        if ratio(r_span, self.level, 20) < limits[2]:
            return INDUCTIVE if 8 * self.high_x > self.level else RESISTOR
        (_, r_path, r_step), (x_sum, x_path, x_step) = self._follow(self.r), self._follow(self.x)
        detour = max(r_path - (r_span >> 5), x_path - (x_span >> 4))
        if ratio(detour, self.count * (max(r_span, x_span) >> 5), 20) > limits[3]:
            return NOISY
        if x_sum >= 0:
            return INDUCTIVE
        return CLIPPED if self._is_clipped(min(r_step, x_step)) else 0
