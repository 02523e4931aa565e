"""The main loop of a board that judges its own sensor, as c_core/src/link/instrument*.c."""

import gc
import struct
import time

import sensorvet
from micropython import const
from sensorvet.arithmetic.fixed import zeros
from sensorvet.link.channel_map import ChannelMap
from sensorvet.link.store import LIVE
from sensorvet.status import Error, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/link.toml: _*
_SENSOR = const(14)
_SAMPLES = const(15)
_TABLE = const(17)
_LONGEST_TEXT = const(63)
# End of generated text.
# Generated from schema/instrument.toml: _*
_LOGGED_WORDS_MODULUS = const(1 << 12)
_SENSOR_REPLY = const("<IIIIIi")
_READ_REQUEST = const("<III")
_READ_REQUEST_SIZE = const(12)
_RESULTS_REPLY = const("<IIiII")
# End of generated text.

# The link's counts wrap at 2^32.
_WORD = 0xFFFFFFFF
# The link gets its turn after this long, however many samples wait.
_JUDGING_MS = const(10)
# The log has this many words for the host's results, or room for two.
_LOG_WORDS = const(1024)


def _entries(ring: "Any", width: int, first: int, count: int, word: int, limit: int) -> bytes:
    """Up to `limit` bytes of `count` entries, from a word of the entry numbered `first` on."""
    size = min(count * width - word, limit // 4)
    if size <= 0 or word >= width:
        return b""
    start, view = (first * width + word) % len(ring), memoryview(ring)
    wrapped = max(start + size - len(ring), 0)
    return bytes(view[start : start + size]) + bytes(view[:wrapped])


class Instrument:
    """Keeps the stored table running on a sensor, and lets the host record and monitor it.

    agent: an `Agent`.
    kinds: of the tables that may judge the sensor, as in "arma" or "channels pca".
    rate_hz: samples a second.
    channels: a (name, unit, exponent) for each; a reading of n stands for n * 10^exponent.
        An EIT sensor has one for all voltages. One of sweeps has two, in Hz and in ohm.
    width: readings in a frame or a sweep. Otherwise there is one for each channel.
    capacity: samples that can wait for the detector or the host.
    on_result: is called from `poll` with each result.
    hide_table: keeps the running table from being read over the link.
    """

    def __init__(
        self,
        agent: "Any",
        kinds: str,
        rate_hz: float,
        channels: "Any",
        width: int = 0,
        capacity: int = 128,
        on_result: "Any" = None,
        hide_table: bool = False,
    ) -> None:
        self._agent, self._commands = agent, agent.commands
        self._kinds = sorted(sensorvet.KINDS.index(name) + 1 for name in kinds.split())
        self._millihertz, self._channels = round(1000 * rate_hz), channels
        self._width, self._capacity = width or len(channels), capacity
        self._on_result, self._hide_table = on_result, hide_table
        self._buffer = zeros(capacity * self._width)
        self._sampled = self._judged = self._results = self._logged_words = 0
        self._kind, self._described = 0, False
        self._log = zeros(0)
        self.stop()
        self._commands.instrument = self

    def push(self, readings: "Any") -> None:
        """Queues one sample. A timer's callback may call this. The oldest sample gives way."""
        width = self._width
        require(len(readings) == width, Error.INPUT)
        at = self._sampled % self._capacity * width
        for i in range(width):
            self._buffer[at + i] = readings[i]
        self._sampled += 1

    def stop(self) -> None:
        """Frees the detector's RAM. The next `poll` starts it afresh."""
        self.detector: Any = None
        self._table: Any = None
        self._generation, self._first_logged = -1, self._results
        # 0 while the sensor is being judged, and otherwise the code of an `Error`.
        self.status = Error.NO_TABLE
        gc.collect()

    def _start(self, kind: int) -> None:
        table = self._commands.store.find(kind)
        self._commands.authorize(table)
        self._map = ChannelMap(table, self._channels, self._width)
        self.detector = sensorvet.detector(table)
        self._table, self._kind, self.status = table, kind, Error.OK

    def _follow_store(self) -> None:
        """The running table is a copy in RAM, so no update can change it."""
        commands, store = self._commands, self._commands.store
        if self._generation == store.generation:
            return
        activated, commands.activated_kind = commands.activated_kind, 0
        if activated in self._kinds:
            self._kind = activated
        if activated in self._kinds or not store.slot(self._kind)[LIVE] or not self.detector:
            self.stop()
            # The preferred kind goes first.
            stored = [k for k in [self._kind] + self._kinds if store.slot(k)[LIVE]]
            try:
                self._start(stored[0] if stored else 0)
            except Error as error:
                self.status = error.status
            except MemoryError:
                self.status = Error.MEMORY
            except OSError:
                self.status = Error.FLASH
            except ValueError:
                self.status = Error.MALFORMED
        self._generation = store.generation

    def _log_result(self, words: "Any") -> None:
        """An entry is the count of samples so far, and then the first words of the result."""
        width = 1 + self._logged_words
        if self._logged_words:
            at = self._results * width % len(self._log)
            self._log[at] = self._judged & _WORD
            for i in range(1, width):
                self._log[at + i] = words[i - 1] if i <= len(words) else 0
        self._results += 1
        if self._on_result:
            self._on_result(self.detector.result)

    def _judge_sample(self) -> None:
        number, block = self._judged, self._map.block
        self._judged += 1
        self._map.fill(self._buffer, number % self._capacity * self._width)
        # Checked after the copy, since a callback may have overwritten the sample meanwhile.
        if self._sampled - number >= self._capacity:
            # Going on from the oldest sample would only fall behind again.
            self._judged = self._sampled - self._capacity // 2
            # A stream must learn of the gap, but each sweep stands alone.
            if sensorvet.KINDS[self._kind - 1] == "bis":
                return
            self._map.fill(None, 0)
        try:
            self.detector.run(block, len(block), self._log_result)
            self.status = Error.OK
        except Error as error:
            self.status = error.status

    def poll(self, wait_ms: int = 0) -> int:
        """Serves one request, changes table if need be, and judges the samples that wait.

        With nothing to do, it waits up to `wait_ms` for a request. Returns `status`.
        """
        self._agent.poll(wait_ms if self._judged == self._sampled else 0)
        self._follow_store()
        if not self.detector:
            self._judged = self._sampled
            return self.status
        began = time.ticks_ms()
        while (
            self._judged < self._sampled and time.ticks_diff(time.ticks_ms(), began) < _JUDGING_MS
        ):
            self._judge_sample()
        return self.status

    def _describe(self, number: int) -> bytes:
        require(number < len(self._channels), Error.REQUEST)
        name, unit, exponent = self._channels[number]
        self._described = True
        kinds, count = sum(1 << kind for kind in self._kinds), len(self._channels)
        reply = struct.pack(
            _SENSOR_REPLY, kinds, self._millihertz, self._width, self._capacity, count, exponent
        )
        for text in (name, unit):
            reply += text.encode()[:_LONGEST_TEXT] + b"\0"
        return reply

    def _give_samples(self, first: int, word: int, limit: int) -> bytes:
        sampled = self._sampled
        waiting = (sampled - first) & _WORD
        # Unlike the host's, this number does not wrap.
        first = sampled - waiting
        data = b""
        if waiting < self._capacity:
            data = _entries(self._buffer, self._width, first, waiting, word, limit - 4)
        # Checked after the copy, since a callback may have overwritten the first meanwhile.
        sampled = self._sampled
        if sampled - first >= self._capacity:
            data = b""
        return struct.pack("<I", sampled & _WORD) + data

    def _give_results(self, first: int, word: int, words: int, limit: int) -> bytes:
        width = 1 + words
        if words != self._logged_words:
            self._log = zeros(max(_LOG_WORDS // width, 2) * width if words else 0)
            self._logged_words, self._first_logged = words, self._results
        held = min(self._results - self._first_logged, len(self._log) // width)
        length, crc = (self._table.length, self._table.crc) if self._table else (0, 0)
        reply = struct.pack(_RESULTS_REPLY, self._results & _WORD, held, self.status, length, crc)
        waiting = (self._results - first) & _WORD
        if waiting > held:
            return reply
        first = self._results - waiting
        return reply + _entries(self._log, width, first, waiting, word, limit - len(reply))

    def execute(self, command: int, payload: bytes, limit: int) -> bytes:
        """SENSOR, SAMPLES, RESULTS and TABLE, for the agent. The payload has at least a word."""
        (first,) = struct.unpack_from("<I", payload)
        if command == _SENSOR:
            return self._describe(first)
        if command == _TABLE:
            require(not self._hide_table, Error.HIDDEN)
            require(self._table, Error.NO_TABLE)
            start = min(4 * first, self._table.length)
            return bytes(self._table.data[start : min(start + limit, self._table.length)])
        require(len(payload) == _READ_REQUEST_SIZE, Error.REQUEST)
        # The counts begin again at a reset, which the host must not miss.
        require(self._described, Error.ORDER)
        first, word, words = struct.unpack(_READ_REQUEST, payload)
        if command == _SAMPLES:
            return self._give_samples(first, word, limit)
        return self._give_results(first, word, words % _LOGGED_WORDS_MODULUS, limit)
