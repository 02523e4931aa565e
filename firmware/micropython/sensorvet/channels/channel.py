"""What a window gathers of one channel, as in c_core/src/channels/window.c."""

from micropython import const
from sensorvet.arithmetic.fixed import fill

# Generated from schema/channels.toml: _*
_CLEAN = const(0)
_MAX_WINDOW = const(1 << 16)
_BAND_COUNT = const(2)
_BASELINE_BITS = const(6)
# End of generated text.


class Channel:
    """A run is a reading that repeats, and its length is the number of repeats."""

    def __init__(self, limits: "list[int]") -> None:
        self.limits = limits
        self.previous = self.run = self.absences = 0
        self.label = _CLEAN
        self.baselines, self.magnitudes = [0] * _BAND_COUNT, [0] * _BAND_COUNT

    def start(self, reading: int, carries_run: bool) -> None:
        goes_on = carries_run and reading == self.previous
        self.run = min(self.run + 1, _MAX_WINDOW) if goes_on else 0
        self.longest_run = self.second_longest_run = self.top_rail = self.bottom_rail = 0
        self.highest = self.lowest = reading
        fill(self.magnitudes)
        fill(self.baselines, reading << _BASELINE_BITS)

    def rank_run(self) -> None:
        if self.run > self.longest_run:
            self.longest_run, self.second_longest_run = self.run, self.longest_run
        elif self.run > self.second_longest_run:
            self.second_longest_run = self.run

    def change_to(self, reading: int, corner: int) -> None:
        if self.run:
            self.rank_run()
            if abs(reading - self.previous) > corner:
                if self.previous == self.highest:
                    self.top_rail += self.run
                if self.previous == self.lowest:
                    self.bottom_rail += self.run
            self.run = 0
        if reading > self.highest:
            self.highest, self.top_rail = reading, 0
        elif reading < self.lowest:
            self.lowest, self.bottom_rail = reading, 0
