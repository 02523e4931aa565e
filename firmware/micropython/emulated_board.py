"""The main program of `sensorvet emulate micropython`, for the unix port.

It is the loop that a user writes, and what would end that on a board ends this too. Its sensor, if
there is a file sensor.bin, plays that as firmware/reference/file_sensor.c does.
"""

import os
import struct
import time
from array import array

from sensorvet.agent import Agent
from sensorvet.link.instrument import Instrument

import sensorvet
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/playback.toml: _header _channel_entry
_HEADER = const("<IIIIIII")
_HEADER_SIZE = const(28)
_CHANNEL_ENTRY = const("<i64s64s")
_CHANNEL_ENTRY_SIZE = const(132)
# End of generated text.


def _text(padded: bytes) -> str:
    return padded.split(b"\0")[0].decode()


def play(agent: Agent, path: str) -> None:
    file = open(path, "rb")
    bits, millihertz, width, count, capacity, period_us, at_a_time = struct.unpack(
        _HEADER, file.read(_HEADER_SIZE)
    )
    described = [
        struct.unpack(_CHANNEL_ENTRY, file.read(_CHANNEL_ENTRY_SIZE)) for _ in range(count)
    ]
    channels = [(_text(name), _text(unit), exponent) for exponent, name, unit in described]
    kinds = " ".join(kind for n, kind in enumerate(sensorvet.KINDS) if bits >> n + 1 & 1)
    instrument = Instrument(agent, kinds, millihertz / 1000, channels, width, capacity)
    start, sample, sampled_at = file.tell(), array("i", [0] * width), time.ticks_us()
    while True:
        periods = time.ticks_diff(time.ticks_us(), sampled_at) // period_us
        sampled_at = time.ticks_add(sampled_at, periods * period_us)
        # A longer stall is of the computer that runs the emulator. The board's time stops for it.
        for _ in range(min(periods * at_a_time, capacity // 4 + 1)):
            if not file.readinto(sample):
                file.seek(start)
                file.readinto(sample)
            instrument.push(sample)
        instrument.poll(max(period_us // 1000, 1))


def main() -> None:
    environment: "Any" = os
    agent = Agent(key=bytes.fromhex(environment.getenv("SENSORVET_KEY")), work_words=8192)
    if "sensor.bin" in os.listdir():
        play(agent, "sensor.bin")
    while True:
        agent.poll(1000)


try:
    main()
except EOFError:
    pass  # The emulator has closed the port, which a board's never does.
