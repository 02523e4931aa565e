"""Limits that follow slow change, and the gain test, as c_core/src/arma/adaptive."""

from sensorvet.arithmetic.fixed import ratio
from sensorvet.arma.layout import (
    BANDS,
    BATCH,
    DEBOUNCE,
    GAIN,
    HELD_LIMIT,
    LIMIT,
    NOISE_CAP,
    NOISE_LIMIT,
    OUTLIER,
    SPIKE_LIMITS,
    STOP_CAUSES,
    THRESHOLDS,
)
from sensorvet.status import require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# The words of the ADPT section.
_USUAL_PEAK, _MIN_SCALE, _MAX_SCALE, _GAIN_BATCHES, _GAIN_STEP, _AMPLITUDE = range(6)
_GAIN_FALL, _GAIN_RISE, _BASELINE, _BASELINE_SHIFT, _THRESHOLD_SHARES = range(6, 11)
_HELD_LIMIT = 12
_ERROR_LIMITS = (
    BANDS, BANDS + 1, BANDS + 2, OUTLIER, NOISE_CAP, NOISE_LIMIT, SPIKE_LIMITS, SPIKE_LIMITS + 1
)  # fmt: skip
_SHIFT, _FAULTY_SHIFT, _SCALE_BITS = 3, 7, 10


class Adaptation:
    """Rewrites `words`, its copy of the ARMA section."""

    def __init__(self, table: Table, trained: "Any") -> None:
        self._settings = table.words(b"ADPT", 13, 0, 1 << 15)
        require(self._settings[_BASELINE_SHIFT] < 16 and self._settings[_GAIN_STEP] > 0)
        self._trained = list(trained)
        self._trained.append(self._settings[_HELD_LIMIT])
        self.words = self._trained[:]

    def reset(self) -> None:
        self.words[:] = self._trained
        self._scale = 1 << _SCALE_BITS
        self._amplitude = self._settings[_AMPLITUDE] << 8
        self._baseline = (self._settings[_BASELINE] - LIMIT) << 8
        self._begin_gain_window()

    def _begin_gain_window(self) -> None:
        self._lowest, self._highest, self._batches = LIMIT, -LIMIT, self._settings[_GAIN_BATCHES]

    def _end_gain_window(self, noise: int, causes: int) -> int:
        settings, words, reference = self._settings, self.words, self._amplitude
        seen = self._highest - self._lowest if settings[_GAIN_STEP] < BATCH else min(noise, 1 << 15)
        if seen * settings[_GAIN_FALL] < reference or seen * settings[_GAIN_RISE] > reference:
            causes |= GAIN
        self._amplitude += ((seen << 8) - reference) >> (_FAULTY_SHIFT if causes else _SHIFT)
        self._baseline += ((self._lowest << 8) - self._baseline) >> settings[_BASELINE_SHIFT]
        if words[DEBOUNCE]:
            for high in (0, 1):
                share = settings[_THRESHOLD_SHARES + high]
                level = (self._baseline + (self._amplitude >> 8) * share) >> 8
                words[THRESHOLDS + high] = -level if high else level
        return causes

    def track_amplitude(self, samples: "Any", noise: int, causes: int) -> int:
        """After a batch, which is the end of `samples`. Gives `causes`, with GAIN if it jumped."""
        if not self._batches:
            return causes
        if not causes & STOP_CAUSES:
            lowest, highest = self._lowest, self._highest
            for step in range(len(samples) - BATCH, len(samples), self._settings[_GAIN_STEP]):
                lowest, highest = min(lowest, samples[step]), max(highest, samples[step])
            self._lowest, self._highest = lowest, highest
            self._batches -= 1
            if self._batches:
                return causes
            causes = self._end_gain_window(noise, causes)
        self._begin_gain_window()
        return causes

    def scale_limits(self, largest: int, causes: int) -> None:
        """After a segment, with its largest error."""
        if causes & STOP_CAUSES:
            return
        settings, scale = self._settings, self._scale
        seen = min(ratio(largest, settings[_USUAL_PEAK], _SCALE_BITS), 2 * scale)
        scale += (seen - scale) >> _SHIFT
        self._scale = scale = max(min(scale, settings[_MAX_SCALE]), settings[_MIN_SCALE])
        for word in _ERROR_LIMITS:
            self.words[word] = min(self._trained[word], 1 << 17) * (scale >> 2) >> 8
        self.words[HELD_LIMIT] = settings[_HELD_LIMIT] * scale >> _SCALE_BITS
