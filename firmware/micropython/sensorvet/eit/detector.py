"""Bad electrodes in a stream of frames, as c_core/src/eit/eit.c."""

from array import array

from micropython import const
from sensorvet.arithmetic.fixed import clamp, zeros
from sensorvet.arithmetic.paths import vectors_for
from sensorvet.eit.baseline import Baseline
from sensorvet.eit.schema import TAGS, load_shape, method_of
from sensorvet.modules import load
from sensorvet.result import Result
from sensorvet.scores import SensorResult
from sensorvet.status import FULL_SCALE, MISSING, require
from sensorvet.stream import Stream
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/eit.toml: _*
_KIND = const(2)
_JUDGED = const(0)
_REFERENCE = const(1)
_GAP = const(2)
_CLIPPED = const(3)
_REPEATED = const(4)
_MAX_WINDOW = const(1 << 10)
_IDLE_REPEATS = const(4)
_WEIGHT_BITS = const(12)
_SETTLED_AGE = const(32)
_ELECTRODES = const(0)
_WIDTH = const(2)
_SHARE = const(3)
_WEIGHTS_TAG = const(b"WGHT")
_MEMBERS_TAG = const(b"MEMB")
_REFERENCE_TAG = const(b"REFR")
# End of generated text.


def _same(frame: "Any", before: "Any", places: "Any") -> bool:
    for i in places:  # noqa: SIM110, as a generator would allocate
        if frame[i] != before[i]:
            return False
    return True


class Detector(Stream):
    """`result.further` is the latest frame, repaired.

    The module `method` in each method's folder has a class `Method`, which takes the detector, and
    has the `start`, `judge` and `close` of c_core/src/eit/method.h.
    """

    windows = 1, _MAX_WINDOW, 1

    def __init__(self, table: Table) -> None:
        table.expect(_KIND, TAGS)
        self.table = table
        # Its module needs room to compile, so this comes before the arrays.
        self.vectors = vectors_for(table)
        self._load_ring()
        self._calibration = None
        if table.has(_REFERENCE_TAG):
            self._calibration = table.words(_REFERENCE_TAG, self.width, -FULL_SCALE, FULL_SCALE)
        self.result = SensorResult(self.electrodes, self.width)
        self.frame = zeros(self.width)
        self.repaired = self.result.further
        # The frame before waits in the same memory, until the method begins the repair.
        self.previous = self.repaired
        self.baseline = Baseline(self.frame, self.weights, self.vectors)
        self.set_window(0)
        self._method = load(f"eit.{method_of(table)}.method").Method(self)
        self.reset()

    def _load_ring(self) -> None:
        shape = load_shape(self.table)
        count, width, share = shape[_ELECTRODES], shape[_WIDTH], shape[_SHARE]
        require(share <= width)
        self.electrodes: int = count
        self.width: int = width
        self.share: int = share
        self.weights = self.table.halfwords(_WEIGHTS_TAG, width, 1 << _WEIGHT_BITS)
        self.all_members = self.table.halfwords(_MEMBERS_TAG, count * share, width - 1)
        listed = memoryview(self.all_members)
        self.members = [listed[e * share : (e + 1) * share] for e in range(count)]
        for own in self.members:
            require(all(own[i] > own[i - 1] for i in range(1, share)))

    def reset(self) -> None:
        """Forgets all frames, and keeps the window's length."""
        self._begin_window()
        self.baseline.age = self.repeats = 0
        for i in range(self.width):
            self.frame[i] = 0 if self._calibration is None else self._calibration[i]
        self.copy_frame()
        if self._calibration is not None:
            self.baseline.set(self.frame, _SETTLED_AGE)
        self._method.start()

    def _begin_window(self) -> None:
        self.length = self.judged = 0
        self.reason = _JUDGED

    def copy_frame(self) -> None:
        self.repaired[:] = self.frame

    def _take_frame(self, readings: "Any") -> int:
        """Returns what is wrong with them, if anything. A missing one repeats the one before."""
        frame, flaw = self.frame, _JUDGED
        self.previous[:] = frame
        if self.vectors.is_surely_in_scale(readings):
            memoryview(frame)[:] = readings
            return flaw
        for i, reading in enumerate(readings):
            if reading == MISSING:
                flaw = _GAP
                continue
            frame[i] = clamp(reading, FULL_SCALE)
            if abs(reading) >= FULL_SCALE and flaw == _JUDGED:
                flaw = _CLIPPED
        return flaw

    def _judge(self) -> int:
        stuck = [e for e, own in enumerate(self.members) if _same(self.frame, self.previous, own)]
        if len(stuck) == self.electrodes:
            self.copy_frame()
            self.repeats = min(self.repeats + 1, _IDLE_REPEATS)
            return _REPEATED
        outcome: int = self._method.judge(stuck)
        self.repeats = 0
        return outcome

    def push(self, sample: "Any") -> "Result | None":
        return super().push(array("i", sample))

    def take(self, readings: "Any", at: int) -> "Result | None":
        flaw = self._take_frame(memoryview(readings)[at : at + self.width])
        outcome = self._judge()
        self.length += 1
        if outcome == _JUDGED:
            self.judged += 1
        # A window is unknown for learning only if its last frame is. Any other reason sticks.
        if self.reason in (_JUDGED, _REFERENCE):
            self.reason = outcome if flaw == _JUDGED else flaw
        return self.flush() if self.length >= self.window else None

    def flush(self) -> "Result | None":
        if not self.length:
            return None
        self._method.close()
        self._begin_window()
        return self.result
