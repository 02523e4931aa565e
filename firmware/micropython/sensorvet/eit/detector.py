"""Bad electrodes in a stream of frames, as c_core/src/eit/eit.c and baseline.c."""

from array import array

from sensorvet.arithmetic.fixed import bit_length, clamp, fill, quick_ratio, ratio, zeros
from sensorvet.arithmetic.paths import vectors_for
from sensorvet.eit.codes import CLIPPED, GAP, IDLE, JUDGED, REFERENCE, REPEATED, SETTLED_AGE
from sensorvet.modules import load
from sensorvet.result import Result
from sensorvet.scores import SENSOR_RESULT_LABEL, SensorResult
from sensorvet.status import FULL_SCALE, MISSING, require
from sensorvet.stream import Stream
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PERIOD = 8
_SECTIONS = (
    b"RING WGHT MEMB REFR LIMS USUL BASE LIFT TWIN TURN SETS PAIR PREC INVS "
    b"ADPT BACK PEER SWAP DIRS NOIS"
)


def _same(frame: "Any", before: "Any", places: "Any") -> bool:
    for i in places:  # noqa: SIM110, as a generator would allocate
        if frame[i] != before[i]:
            return False
    return True


class Detector(Stream):
    """`result.further` is the latest frame, repaired."""

    windows = 1, 1024, 1

    def __init__(self, table: Table) -> None:
        table.expect(2, _SECTIONS)
        count, _, width, share = table.words(b"RING", 4, 0, 1024)
        require(8 <= count <= 32 and 1 <= share <= min(128, width))
        self.electrodes: int = count
        self.width, self.share = width, share
        self.weights = table.halfwords(b"WGHT", width, 1 << 12)
        self.all_members = listed = table.halfwords(b"MEMB", count * share, width - 1)
        require(all(i % share == 0 or listed[i] > listed[i - 1] for i in range(len(listed))))
        self.members = [memoryview(listed)[e * share : (e + 1) * share] for e in range(count)]
        self._calibration = (
            table.words(b"REFR", width, -FULL_SCALE, FULL_SCALE) if table.has(b"REFR") else None
        )
        self.table, self.vectors, self.result = (
            table,
            vectors_for(table),
            SensorResult(count, width),
        )
        self.frame, self.baseline, self._gains, self._shifts = (
            zeros(width),
            zeros(width),
            zeros(width, "h"),
            zeros(width, "b"),
        )
        self.totals, self.labels = zeros(count), zeros(count, "b")
        self._floors_baseline = not table.is_paper and table.has(b"ADPT")
        self._sizes = zeros(width) if self._floors_baseline else self.baseline
        self.set_window(0)
        method = "adaptive" if self._floors_baseline else "fixed_noise"
        self._method = load("eit." + ("paper" if table.is_paper else method)).Method(self)
        self.reset()

    def reset(self) -> None:
        """Forgets all frames, and keeps the window's length."""
        self.age = self.judged = self.repeats = self._length = self._reason = 0
        fill(self.totals)
        fill(self.labels)
        for i in range(self.width):
            self.frame[i] = 0 if self._calibration is None else self._calibration[i]
        self.keep_frame()
        if self._calibration is not None:
            self.set_baseline(SETTLED_AGE)
        self._method.start()

    def _set_gains(self) -> None:
        baseline, weights, shifts, gains = self.baseline, self.weights, self._shifts, self._gains
        sizes = self._sizes
        if self._floors_baseline:
            least = sum(abs(each) >> 9 for each in baseline) // self.width << 6
            for i in range(self.width):
                sizes[i] = max(abs(baseline[i]), least)
        for i in range(self.width):
            size = abs(sizes[i])
            shifts[i] = shift = 18 - bit_length(size)
            gain = size and (weights[i] << 17) // (size << shift if shift > 0 else size >> -shift)
            gains[i] = -gain if baseline[i] < 0 else gain
        self._scaling = self.vectors.scaling(sizes, shifts, gains)

    def keep_frame(self) -> None:
        self.result.further[:] = self.frame

    def set_baseline(self, age: int) -> None:
        """From the repaired frame."""
        baseline, repaired = self.baseline, self.result.further
        for i in range(self.width):
            baseline[i] = repaired[i] << 6
        self.age = age
        self._set_gains()

    def update_baseline(self, early: "Any") -> None:
        if self.age % _PERIOD == 0:
            baseline, frame = self.baseline, self.frame
            for i in range(self.width):
                old = baseline[i]
                step = clamp(((frame[i] << 6) - old + 64) >> 7, (abs(old) >> 10) + 1)
                baseline[i] = early[i] if self.age < SETTLED_AGE else old + step
            self._set_gains()
        self.age = self.age + 1 if self.age + 1 < SETTLED_AGE + _PERIOD else SETTLED_AGE

    def changes(self, since: "Any", out: "Any", bits: int = 0) -> None:
        """`since` times 2^bits is Q6."""
        self.vectors.changes(self.frame, since, self._scaling, out, bits)

    def changed_by(self, since: "Any", index: int, change: int) -> int:
        gain = self._gains[index]
        offset = quick_ratio(change, gain, 7 - self._shifts[index]) if gain else 0
        return clamp(since[index] + offset, FULL_SCALE << 6)

    def _take_frame(self, readings: "Any") -> int:
        frame, reason = self.frame, JUDGED
        self.keep_frame()
        if self.vectors.is_surely_in_scale(readings):
            memoryview(frame)[:] = readings
            return reason
        for i, reading in enumerate(readings):
            if reading == MISSING:
                reason = GAP
            else:
                frame[i] = clamp(reading, FULL_SCALE)
                reason = reason or (CLIPPED if abs(reading) >= FULL_SCALE else JUDGED)
        return reason

    def _judge(self) -> int:
        frame, before = self.frame, self.result.further
        stuck = [e for e, own in enumerate(self.members) if _same(frame, before, own)]
        if len(stuck) == self.electrodes:
            self.keep_frame()
            self.repeats = min(self.repeats + 1, IDLE)
            return REPEATED
        outcome: int = self._method.judge(stuck)
        self.repeats = 0
        return outcome

    def close_totals(self, limit: int, reason: int, length: int) -> None:
        result, totals = self.result, self.totals
        for e in range(self.electrodes):
            result.scores[e], totals[e] = ratio(totals[e], limit, 8), 0
        result.set_verdict(reason, length, 0)
        if result.worst >= 0 and self.labels[result.worst]:
            result.words[SENSOR_RESULT_LABEL] = self.labels[result.worst]
        fill(self.labels)

    def push(self, sample: "Any") -> "Result | None":
        return super().push(array("i", sample))

    def take(self, readings: "Any", at: int) -> "Result | None":
        flaw = self._take_frame(memoryview(readings)[at : at + self.width])
        outcome = self._judge()
        self.judged += not outcome
        if self._reason <= REFERENCE:
            self._reason = flaw or outcome
        self._length += 1
        return self.flush() if self._length >= self.window else None

    def flush(self) -> "Result | None":
        if not self._length:
            return None
        self._method.close(self._reason, self._length)
        self.judged = self._length = self._reason = 0
        return self.result
