"""The test for a sudden change of gain, which also moves the cycle's thresholds."""

from sensorvet.arma.adaptive import schema
from sensorvet.arma.adaptive.schema import LEVEL_BITS
from sensorvet.arma.schema import BATCH, DEBOUNCE, GAIN, SAMPLE_LIMIT, STOP_CAUSES, THRESHOLDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class GainTest:
    def __init__(self, settings: "Any", words: "list[int]") -> None:
        self._settings, self._words = settings, words
        self._amplitude = settings[schema.AMPLITUDE] << LEVEL_BITS
        self._baseline = (settings[schema.BASELINE] - SAMPLE_LIMIT) << LEVEL_BITS
        self._begin_window()

    def _begin_window(self) -> None:
        self._lowest, self._highest = SAMPLE_LIMIT, -SAMPLE_LIMIT
        self._batches = self._settings[schema.GAIN_BATCHES]

    def _threshold(self, high: int) -> int:
        """baseline + amplitude * share"""
        share = self._settings[schema.THRESHOLD_SHARES + high]
        return int(self._baseline + (self._amplitude >> LEVEL_BITS) * share) >> LEVEL_BITS

    def _end_window(self, noise: int, causes: int) -> int:
        settings, reference = self._settings, self._amplitude
        if settings[schema.GAIN_STEP] >= BATCH:
            seen = min(noise, schema.LARGEST_SETTING)
        else:
            seen = self._highest - self._lowest
        if not seen * settings[schema.GAIN_RISE] <= reference <= seen * settings[schema.GAIN_FALL]:
            causes |= GAIN
        shift = schema.FAULTY_SHIFT if causes else schema.AVERAGE_SHIFT
        self._amplitude += ((seen << LEVEL_BITS) - reference) >> shift
        change = (self._lowest << LEVEL_BITS) - self._baseline
        self._baseline += change >> settings[schema.BASELINE_SHIFT]
        if self._words[DEBOUNCE]:
            self._words[THRESHOLDS] = self._threshold(0)
            self._words[THRESHOLDS + 1] = -self._threshold(1)
        return causes

    def track(self, samples: "Any", noise: int, causes: int) -> int:
        """After a batch, which is the end of `samples`. Gives `causes`, with GAIN if it jumped."""
        if not self._settings[schema.GAIN_BATCHES]:
            return causes
        if not causes & STOP_CAUSES:
            lowest, highest = self._lowest, self._highest
            for step in range(len(samples) - BATCH, len(samples), self._settings[schema.GAIN_STEP]):
                lowest, highest = min(lowest, samples[step]), max(highest, samples[step])
            self._lowest, self._highest = lowest, highest
            self._batches -= 1
            if self._batches:
                return causes
            causes = self._end_window(noise, causes)
        self._begin_window()
        return causes
