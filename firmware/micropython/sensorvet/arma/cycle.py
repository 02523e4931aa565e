"""The low and high phases of a cyclic signal, as in c_core/src/arma/events.c."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/arma.toml: _*
_CYCLE = const(4)
_MAX_DURATION = const(1 << 28)
_FIRST_STRIDE_CROSSINGS = const(5)
_LONGEST = const(19)
_IMPACT_FROM = const(21)
_IMPACT_UNTIL = const(22)
_DEBOUNCE = const(23)
_SHORTEST_STRIDE = const(24)
# End of generated text.


class Cycle:
    """`at` is a place in the batch, and `age` that of the phase when the batch began."""

    def __init__(self, words: "Any") -> None:
        self._words = words
        self.high = self.age = self.strides = self.stride_samples = 0
        self._high_length = self._crossings = 0

    def restart(self, at: int) -> None:
        """A gap hides the crossings in it, so the next sample begins as a stream does."""
        self.age, self.high, self._crossings = -1 - at, 0, 0

    def near_impact(self, at: int) -> bool:
        if self.high:
            return bool(self.age + at < self._words[_IMPACT_UNTIL])
        return bool(self.age + at >= self._words[_IMPACT_FROM])

    def overdue(self, at: int) -> int:
        """The cause, if the phase has lasted too long, or else 0."""
        return _CYCLE if self.age + at > self._words[_LONGEST + self.high] else 0

    def cross_threshold(self, at: int) -> int:
        """Gives the causes that the end of this phase shows."""
        age = self.age + at
        if age < self._words[_DEBOUNCE]:
            return 0
        causes = self.overdue(at)
        self._crossings = min(self._crossings + 1, _FIRST_STRIDE_CROSSINGS)
        if self.high:
            self._high_length = age
        elif self._crossings == _FIRST_STRIDE_CROSSINGS:
            stride = self._high_length + age
            self.strides += 1
            self.stride_samples = min(self.stride_samples + stride, _MAX_DURATION)
            if stride < self._words[_SHORTEST_STRIDE]:
                causes |= _CYCLE
        self.age, self.high = -at, 1 - self.high
        return causes
