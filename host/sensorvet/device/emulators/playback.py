"""A recording, as the sensor of an emulated board plays it."""

import struct
import time
from dataclasses import dataclass
from math import ceil
from pathlib import Path

from sensorvet.arrays import Words
from sensorvet.device.sensor import Sensor

# These three are as in firmware/reference/file_sensor.c.
BUFFER_WORDS = 65536
MOST_CHANNELS = 256
FILE_NAME = "sensor.bin"
# Faster sensors give several samples at a time, so that the emulator can sleep in between.
SHORTEST_PERIOD = 0.01

# As file_sensor.c and firmware/micropython/emulated_board.py read them.
_HEADER = struct.Struct("<7I")
_CHANNEL = struct.Struct("<i63sx63sx")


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
        header = _HEADER.pack(
            sensor.kind_bits,
            sensor.rate_millihertz,
            sensor.width,
            len(sensor.channels),
            sensor.capacity,
            round(1e6 * at_a_time / rate_hz),
            at_a_time,
        )
        channels = b"".join(
            _CHANNEL.pack(each.exponent, each.name.encode(), each.unit.encode())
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
