"""A slowly moving copy of the voltages, as c_core/src/eit/baseline.c."""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, clamp, quick_ratio, shifted, zeros
from sensorvet.status import FULL_SCALE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sensorvet.arithmetic.vectors import Vectors

# Generated from schema/eit.toml: _*
_VOLTAGE_BITS = const(6)
_BASELINE_PERIOD = const(8)
_BASELINE_SHIFT = const(7)
_SLEW_SHIFT = const(10)
_SETTLED_AGE = const(32)
_SIZE_BITS = const(18)
_GAIN_SHIFT = const(7)  # SIZE_BITS - 1 + WEIGHT_BITS - CHANGE_BITS
# End of generated text.


def rounded(value: int, bits: int) -> int:
    """value / 2^bits, rounded half up."""
    return ((value >> (bits - 1)) + 1) >> 1


class Baseline:
    """`frame` is the detector's array of the latest counts."""

    def __init__(self, frame: "Any", weights: "Any", vectors: "Vectors") -> None:
        self._frame, self._weights, self._vectors = frame, weights, vectors
        self.voltages = zeros(len(frame))
        self.age = 0
        self._shifts, self._gains = zeros(len(frame), "b"), zeros(len(frame), "h")
        # What changes are relative to, but for the sign.
        self._sizes = self.voltages
        self._least_of: Callable[[Any], int] | None = None

    def set_floor(self, least_of: "Callable[[Any], int]") -> None:
        """From the voltages, `least_of` gives the size that a smaller one counts as."""
        self._least_of, self._sizes = least_of, zeros(len(self.voltages))

    def _set_gains(self) -> None:
        voltages, sizes, size_bits = self.voltages, self._sizes, _SIZE_BITS
        if self._least_of:
            least = self._least_of(voltages)
            for i in range(len(sizes)):
                sizes[i] = max(abs(voltages[i]), least)
        for i in range(len(sizes)):
            size = abs(sizes[i])
            shift = size_bits - bit_length(size)
            gain = (self._weights[i] << (size_bits - 1)) // shifted(size, shift) if size else 0
            self._shifts[i] = shift
            self._gains[i] = -gain if voltages[i] < 0 else gain
        self._scaling = self._vectors.scaling(sizes, self._shifts, self._gains)

    def set(self, counts: "Any", age: int) -> None:
        for i in range(len(counts)):
            self.voltages[i] = counts[i] << _VOLTAGE_BITS
        self.age = age
        self._set_gains()

    def _move(self) -> None:
        voltages, frame = self.voltages, self._frame
        for i in range(len(frame)):
            old = voltages[i]
            step = rounded((frame[i] << _VOLTAGE_BITS) - old, _BASELINE_SHIFT)
            voltages[i] = old + clamp(step, (abs(old) >> _SLEW_SHIFT) + 1)

    def update(self, early: "Any") -> None:
        """Call once a frame. Until it has settled, the baseline copies the voltages `early`."""
        if self.age % _BASELINE_PERIOD == 0:
            if self.age < _SETTLED_AGE:
                self.voltages[:] = early
            else:
                self._move()
            self._set_gains()
        self.age += 1
        if self.age == _SETTLED_AGE + _BASELINE_PERIOD:
            self.age = _SETTLED_AGE

    def changes(self, since: "Any", out: "Any", bits: int = 0) -> None:
        """weight * (frame - since) / baseline, where `since` times 2^bits is in voltages."""
        self._vectors.changes(self._frame, since, self._scaling, out, bits)

    def changed_by(self, since: "Any", index: int, change: int) -> int:
        """The inverse: the voltage of one measurement that has changed by this much."""
        gain, bits = self._gains[index], _GAIN_SHIFT - self._shifts[index]
        difference = quick_ratio(change, gain, bits) if gain else 0
        return clamp(since[index] + difference, FULL_SCALE << _VOLTAGE_BITS)
