"""Serial lines with the flaws of real ones, in simulated time, and boards with a manual sensor."""

from collections import deque
from dataclasses import replace

import numpy as np

from sensorvet import Board
from sensorvet.device.emulators.twin_board import TwinBoard
from sensorvet.device.instrument.emulation import playback_of

BYTE_SECONDS = 10 / 115200


def garbled(data, share, rng):
    """That share of the bytes is dropped, has a bit flipped, or is repeated."""
    data = bytearray(data)
    for at in np.flatnonzero(rng.random(len(data)) < share)[::-1]:
        flipped = data[at] ^ 1 << rng.integers(8)
        data[at : at + 1] = ([], [flipped], [data[at]] * 2)[rng.integers(3)]
    return bytes(data)


class SimulatedLine:
    """115200 baud to a board that empties its receive buffer every `poll_seconds`.

    It stands in for the module `time` too, so that every timeout counts as it would on a desk.
    """

    def __init__(self, board=None, noise=0.0, seed=0, buffer=10**6, poll_seconds=0.001):
        self.board, self.noise, self.rng = board or TwinBoard(), noise, np.random.default_rng(seed)
        self.buffer, self.poll_seconds = buffer, poll_seconds
        self.now, self.overruns, self._wire_free, self._polls = 0.0, 0, 0.0, 0
        self._to_board, self._to_host = deque(), deque()

    def monotonic(self):
        return self.now

    def sleep(self, seconds):
        self.now += seconds

    def write(self, data):
        data, start = garbled(data, self.noise, self.rng), max(self.now, self._wire_free)
        self._to_board += [(start + (n + 1) * BYTE_SECONDS, byte) for n, byte in enumerate(data)]
        self._wire_free = start + len(data) * BYTE_SECONDS

    def _poll(self):
        self._polls = max(self._polls + 1, int(self._to_board[0][0] / self.poll_seconds))
        now, arrived = self._polls * self.poll_seconds, bytearray()
        while self._to_board and self._to_board[0][0] <= now:
            arrived.append(self._to_board.popleft()[1])
        self.overruns += len(arrived) > self.buffer
        self.board.write(bytes(arrived[: self.buffer]))
        if reply := garbled(self.board.read(0), self.noise, self.rng):
            self._to_host.append((now + len(reply) * BYTE_SECONDS, reply))

    def read(self, seconds):
        deadline = self.now + seconds
        while self._to_board and not self._to_host and self._to_board[0][0] < deadline:
            self._poll()
        if self._to_host and self._to_host[0][0] <= deadline:
            at, reply = self._to_host.popleft()
            self.now = max(self.now, at)
            return reply
        self.now = deadline
        return b""


class Ticker:
    """A clock for the twin's sensor: so many samples pass whenever its port is used."""

    def __init__(self, step=0):
        self.step = step

    def __call__(self):
        return self.step


def with_capacity(recording, capacity, kind=None):
    playback = playback_of(recording, kind)
    return replace(playback, sensor=replace(playback.sensor, capacity=capacity))


def instrument(recording, kind=None, **options):
    """A twin whose sensor gives samples only when told to, a connection to it, and its clock."""
    playback = recording if hasattr(recording, "readings") else playback_of(recording, kind)
    twin = TwinBoard(playback=playback, clock=(clock := Ticker()), **options)
    return twin, Board(twin, "twin"), clock


def drain(watched):
    """Two requests may bring nothing while the monitor changes table."""
    verdicts, idle = [], 0
    while idle < 3:
        verdicts += (more := watched.poll())
        idle = 0 if more else idle + 1
    return verdicts
