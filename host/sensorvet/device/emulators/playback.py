"""A recording, as the sensor of an emulated board plays it."""

import time
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from struct import Struct

from sensorvet.arrays import Words
from sensorvet.device.sensor import Sensor
from sensorvet.table.layout import Layout

# Generated from schema/playback.toml: MOST_CHANNELS BUFFER_WORDS TEXT_SIZE
MOST_CHANNELS = 256
# An emulated sensor's buffer of samples.
BUFFER_WORDS = 2**16
# Bytes for a channel's name or unit, with the zero that ends it.
TEXT_SIZE = 64
# End of generated text.
FILE_NAME = "sensor.bin"
# Faster sensors give several samples at a time, so that the emulator can sleep in between.
SHORTEST_PERIOD = 0.01


# Generated from schema/playback.toml: header channel_entry
@dataclass(frozen=True)
class Header(Layout):
    STRUCT = Struct("<IIIIIII")
    kinds: int
    rate_millihertz: int
    width: int
    channel_count: int
    capacity: int
    period_us: int
    samples_per_period: int


@dataclass(frozen=True)
class ChannelEntry(Layout):
    STRUCT = Struct("<i64s64s")
    exponent: int
    name: bytes
    unit: bytes


# End of generated text.


def _text(text: str) -> bytes:
    """Cut short enough to leave a zero after it."""
    return text.encode()[: TEXT_SIZE - 1]


def capacity_for(width: int) -> int:
    """The most samples, as a power of two, that an emulator's buffer holds."""
    return 1 << (BUFFER_WORDS // width).bit_length() - 1


@dataclass(frozen=True, eq=False)
class Playback:
    """`readings` has one row a sample. They come `speed` times as fast as the sensor says."""

    sensor: Sensor
    readings: Words
    speed: float = 1.0

    @property
    def rate_hz(self) -> float:
        return self.sensor.rate_hz * self.speed

    @property
    def most_at_a_time(self) -> int:
        """Samples. So few leave room in the buffer for those that are still unread."""
        return self.sensor.capacity // 4 + 1

    def save(self, folder: Path) -> None:
        """Write the file that the emulated firmware and MicroPython read."""
        sensor, rate_hz = self.sensor, self.rate_hz
        at_a_time = min(ceil(rate_hz * SHORTEST_PERIOD), self.most_at_a_time)
        header = Header(
            kinds=sensor.kind_bits,
            rate_millihertz=sensor.rate_millihertz,
            width=sensor.width,
            channel_count=len(sensor.channels),
            capacity=sensor.capacity,
            period_us=round(1e6 * at_a_time / rate_hz),
            samples_per_period=at_a_time,
        ).pack()
        channels = b"".join(
            ChannelEntry(each.exponent, _text(each.name), _text(each.unit)).pack()
            for each in sensor.channels
        )
        (folder / FILE_NAME).write_bytes(header + channels + self.readings.astype("<i4").tobytes())


class Clock:
    """Tells how many samples of a playback are due."""

    def __init__(self, playback: Playback) -> None:
        self._period = 1 / playback.rate_hz
        self._most = playback.most_at_a_time
        self._last = time.monotonic()

    def __call__(self) -> int:
        due = int((time.monotonic() - self._last) / self._period)
        self._last += due * self._period
        # A longer stall is of the computer that runs the emulator. The board's time stops for it.
        return min(due, self._most)
