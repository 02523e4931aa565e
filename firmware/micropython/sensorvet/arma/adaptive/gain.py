"""The test for a sudden change of gain, which also moves the cycle's thresholds."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/arma/adaptive.toml: _*
_GAIN = const(64)
_STOP_CAUSES = const(56)  # STUCK | RANGE | MISSING
_SAMPLE_LIMIT = const(1 << 14)  # 2^(SAMPLE_BITS - 1)
_BATCH = const(32)
_THRESHOLDS = const(17)
_DEBOUNCE = const(23)
_LEVEL_BITS = const(8)
_LARGEST_SETTING = const(1 << 15)
_AVERAGE_SHIFT = const(3)
_FAULTY_SHIFT = const(7)
_GAIN_BATCHES = const(3)
_GAIN_STEP = const(4)
_AMPLITUDE = const(5)
_GAIN_FALL = const(6)
_GAIN_RISE = const(7)
_BASELINE = const(8)
_BASELINE_SHIFT = const(9)
_THRESHOLD_SHARES = const(10)
# End of generated text.


class GainTest:
    def __init__(self, settings: "Any", words: "list[int]") -> None:
        self._settings, self._words = settings, words
        self._amplitude = settings[_AMPLITUDE] << _LEVEL_BITS
        self._baseline = (settings[_BASELINE] - _SAMPLE_LIMIT) << _LEVEL_BITS
        self._begin_window()

    def _begin_window(self) -> None:
        self._lowest, self._highest = _SAMPLE_LIMIT, -_SAMPLE_LIMIT
        self._batches = self._settings[_GAIN_BATCHES]

    def _threshold(self, high: int) -> int:
        """baseline + amplitude * share"""
        share = self._settings[_THRESHOLD_SHARES + high]
        return int(self._baseline + (self._amplitude >> _LEVEL_BITS) * share) >> _LEVEL_BITS

    def _end_window(self, noise: int, causes: int) -> int:
        settings, reference = self._settings, self._amplitude
        if settings[_GAIN_STEP] >= _BATCH:
            seen = min(noise, _LARGEST_SETTING)
        else:
            seen = self._highest - self._lowest
        if not seen * settings[_GAIN_RISE] <= reference <= seen * settings[_GAIN_FALL]:
            causes |= _GAIN
        shift = _FAULTY_SHIFT if causes else _AVERAGE_SHIFT
        self._amplitude += ((seen << _LEVEL_BITS) - reference) >> shift
        change = (self._lowest << _LEVEL_BITS) - self._baseline
        self._baseline += change >> settings[_BASELINE_SHIFT]
        if self._words[_DEBOUNCE]:
            self._words[_THRESHOLDS] = self._threshold(0)
            self._words[_THRESHOLDS + 1] = -self._threshold(1)
        return causes

    def track(self, samples: "Any", noise: int, causes: int) -> int:
        """After a batch, which is the end of `samples`. Gives `causes`, with GAIN if it jumped."""
        if not self._settings[_GAIN_BATCHES]:
            return causes
        if not causes & _STOP_CAUSES:
            lowest, highest = self._lowest, self._highest
            for step in range(len(samples) - _BATCH, len(samples), self._settings[_GAIN_STEP]):
                lowest, highest = min(lowest, samples[step]), max(highest, samples[step])
            self._lowest, self._highest = lowest, highest
            self._batches -= 1
            if self._batches:
                return causes
            causes = self._end_window(noise, causes)
        self._begin_window()
        return causes
