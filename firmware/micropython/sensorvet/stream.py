"""The windows and blocks of c_core/src/stream.h."""

from sensorvet.result import Result
from sensorvet.status import Error, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


class Stream:
    width = 1
    # The shortest and the longest window, and the table's own.
    windows = (0, 0, 0)

    def set_window(self, length: int) -> None:
        """0 means the table's own."""
        shortest, longest, usual = self.windows
        require(not length or shortest <= length <= longest, Error.INPUT)
        self.window = length or usual

    def take(self, readings: "Any", at: int) -> "Result | None":
        """As `push`, for the sample that starts at `readings[at]`."""
        raise NotImplementedError

    def push(self, sample: "Any") -> "Result | None":
        """Takes one reading of each channel. Gives a result if that ended a window."""
        require(len(sample) == self.width, Error.INPUT)
        return self.take(sample, 0)

    def flush(self) -> "Result | None":
        """Ends the window early. None if it was empty."""
        return None

    def run(self, block: "Any", count: int, emit: "Callable[[Any], None]") -> None:
        """A block is the window's length and whole samples. An empty one ends the window early."""
        if not count:
            result = self.flush()
            if result is not None:
                emit(result.words)
            return
        require((count - 1) % self.width == 0, Error.INPUT)
        self.set_window(block[0])
        for at in range(1, count, self.width):
            result = self.take(block, at)
            if result is not None:
                emit(result.words)
