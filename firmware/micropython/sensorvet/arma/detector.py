"""One channel against its own prediction, as c_core/src/arma."""

from sensorvet.arithmetic.fixed import clamp, long_ratio, ratio, sqrt
from sensorvet.arma import schema
from sensorvet.arma.cycle import Cycle
from sensorvet.arma.predictor import Predictor
from sensorvet.modules import load
from sensorvet.result import Result
from sensorvet.status import MISSING
from sensorvet.stream import Stream
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_WARNING_BAND, _STOP_BAND = schema.BANDS + 1, schema.BANDS + 2


def _level_of(causes: int) -> int:
    if causes & schema.STOP_CAUSES:
        return schema.STOP
    return schema.WARNING if causes else schema.GOOD


class Detector(Stream):
    def __init__(self, table: Table) -> None:
        table.expect(schema.KIND, schema.TAGS)
        self._words = words = schema.load_parameters(table)
        self._adaptation = None
        if schema.method_of(table) == "adaptive":
            self._adaptation = load("arma.adaptive").Adaptation(table, words)
            self._words = self._adaptation.words
        self._predictor = Predictor(table, words[schema.FRACTION_BITS])
        self.windows = schema.MIN_SEGMENT, schema.MAX_SEGMENT, words[schema.SEGMENT]
        self.set_window(0)
        self.result = Result(schema.RESULT_FIELDS, schema.RESULT_WORDS)
        self.reset()

    def reset(self) -> None:
        """Forgets the stream, and all that the limits learned from it. The window is kept."""
        if self._adaptation:
            self._adaptation.reset()
        self._predictor.restart(self._predictor.taps, 0)
        self._cycle = Cycle(self._words)
        self._previous, self._running, self._after_outlier = MISSING, False, False
        self._repeats = self._at = self._batch_noise = self._noise = self._settling = 0
        self._spike_due, self._near_impact = 0, False
        self._begin_segment()

    def _begin_segment(self) -> None:
        self._length = self._largest = self._largest_at = self._squares = 0
        self._causes = self._alarms = self._cycle.strides = self._cycle.stride_samples = 0

    def _sample_of(self, reading: int, step: int) -> int:
        above, bits = reading - self._words[schema.LOWEST], self._words[schema.RANGE_BITS]
        if 0 <= above < 1 << bits:
            excess = bits - schema.SAMPLE_BITS
            return int(above >> excess if excess > 0 else above << -excess) - schema.SAMPLE_LIMIT
        if reading != MISSING:
            self._causes |= schema.RANGE
            return -schema.SAMPLE_LIMIT if above < 0 else schema.SAMPLE_LIMIT - 1
        self._causes |= schema.MISSING
        self._previous = 0
        return int(self._predictor.samples[step - 1])

    def _restart(self, step: int, sample: int) -> None:
        self._predictor.restart(step, sample)
        self._settling, self._spike_due = self._words[schema.SETTLING], 0
        self._running, self._after_outlier = True, False

    def _score(self, step: int, sample: int, error: int) -> None:
        words, size, predictor = self._words, abs(error), self._predictor
        self._squares += size * size
        self._batch_noise += min(size, words[schema.NOISE_CAP])
        if size >= words[_WARNING_BAND]:
            self._alarms += 1
        if size > self._largest:
            self._largest, self._largest_at = size, self._length
        if self._spike_due:
            self._spike_due -= 1
            limit = words[schema.SPIKE_LIMITS + self._near_impact]
            if not self._spike_due and predictor.spike_height(step - schema.SPIKE_DELAY) > limit:
                self._causes |= schema.SPIKE
        elif size > words[schema.SPIKE_LIMITS] // 2:
            self._near_impact = self._cycle.near_impact(self._at)
            self._spike_due = schema.SPIKE_DELAY
        adaptation = self._adaptation
        if adaptation and size > adaptation.held_limit and predictor.follows_repeats(step):
            self._causes |= schema.HELD
        if size < words[schema.OUTLIER]:
            self._after_outlier = False
        elif self._after_outlier:
            self._restart(step, sample)
        else:
            predictor.samples[step] = clamp(sample - error, schema.SAMPLE_LIMIT)
            predictor.errors[step] = 0
            self._after_outlier = True

    def _end_batch(self) -> None:
        self._noise += (self._batch_noise - self._noise) >> self._words[schema.NOISE_SHIFT]
        if self._noise > self._words[schema.NOISE_LIMIT]:
            self._causes |= schema.NOISE
        self._batch_noise = self._at = 0
        self._cycle.age = min(self._cycle.age + schema.BATCH, schema.MAX_DURATION)
        self._repeats = min(self._repeats, schema.MAX_DURATION)
        self._predictor.end_batch()
        if self._adaptation:
            samples = self._predictor.samples
            self._causes = self._adaptation.gain.track(samples, self._noise, self._causes)

    def add(self, reading: int) -> "Result | None":
        """Takes one reading. Gives a result if that ended a segment."""
        words, predictor, high = self._words, self._predictor, self._cycle.high
        step = predictor.taps + self._at
        sample = self._sample_of(reading, step)
        self._repeats = self._repeats + 1 if reading == self._previous else 0
        self._previous = reading
        if self._repeats > words[schema.STUCK_LIMITS + high]:
            self._causes |= schema.STUCK
        error = clamp(sample - predictor.predict(step), schema.SAMPLE_LIMIT)
        predictor.samples[step], predictor.errors[step] = sample, error
        if reading == MISSING:
            predictor.errors[step], self._running = 0, False
            if self._adaptation:
                self._cycle.restart(self._at)
        elif not self._running:
            self._restart(step, sample)
        elif self._settling:
            self._settling -= 1
        else:
            self._score(step, sample, error)
        sample = predictor.samples[step]
        if (-sample if high else sample) > words[schema.THRESHOLDS + high]:
            self._causes |= self._cycle.cross_threshold(self._at)
        self._length += 1
        self._at += 1
        if self._at == schema.BATCH:
            self._end_batch()
        return self.flush() if self._length >= self.window else None

    def take(self, readings: "Any", at: int) -> "Result | None":
        return self.add(readings[at])

    def flush(self) -> "Result | None":
        if not self._length:
            return None
        peak, causes = self._words[schema.PEAK], self._causes | self._cycle.overdue(self._at)
        band = sum(self._largest >= edge for edge in self._words[schema.BANDS : _STOP_BAND + 1])
        label = max(band, _level_of(causes))
        to_peaks = schema.ERROR_BITS + schema.PEAK_BITS
        rms = sqrt(long_ratio(self._squares, self._length, 2 * schema.RMS_BITS))
        self.result.set(
            label >= schema.WARNING,
            label,
            causes,
            self._length,
            ratio(self._largest, peak, to_peaks),
            self._largest_at,
            ratio(rms, peak, to_peaks - schema.RMS_BITS),
            self._alarms,
            self._cycle.strides,
            self._cycle.stride_samples,
        )
        if self._adaptation:
            self._adaptation.scale_limits(self._largest, causes)
        self._begin_segment()
        return self.result
