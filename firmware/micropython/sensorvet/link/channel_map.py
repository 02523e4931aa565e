"""Brings a sensor's readings to a table's order and scale, as c_core/src/link/channel_map.c."""

import struct

import sensorvet
from micropython import const
from sensorvet.arithmetic.fixed import clamp, zeros
from sensorvet.status import MISSING, SATURATED, Error, require
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/table.toml: _meta _sensors
_META_TAG = const(b"meta")
_SENSORS_TAG = const(b"sens")
# End of generated text.

# What the map must know of two kinds, whose own modules need not be installed.
# Generated from schema/eit.toml: _shape _reference
_SHAPE_TAG = const(b"RING")
_WIDTH = const(2)
_REFERENCE_TAG = const(b"REFR")
# End of generated text.
# Generated from schema/channels.toml: _ABSENT
_ABSENT = const(-2147483646)  # -2^31 + 2
# End of generated text.
# Generated from schema/channels/ecg.toml: _settings
_SETTINGS_TAG = const(b"ECGP")
# End of generated text.

# Of an ASCII letter.
_CASE_BIT = const(0x20)
# Times 10 to this, any reading saturates, and divided by it any is 0.
_LARGEST_SHIFT = const(30)


def _after(table: Table, key: bytes) -> bytes:
    """The table's JSON from the start of this key's list on."""
    at, size = table.section(_META_TAG)
    parts = bytes(table.data[at : at + size]).split(key + b'":[', 1)
    return parts[1] if len(parts) > 1 else b""


def _prefix_exponent(prefix: bytes) -> int:
    # The micro sign is escaped in JSON, and is not ASCII in a channel's unit.
    if prefix and (prefix[0] > 127 or prefix[:1] in b"u\\"):
        return -6
    return {b"k": 3, b"K": 3, b"m": -3, b"n": -9}.get(prefix[:1], 0)


def _unit_shift(ours: bytes, theirs: bytes) -> int:
    """Units that end alike are taken to differ by their SI prefixes."""
    length = len(ours)
    while ours and theirs and (ours[-1] | _CASE_BIT) == (theirs[-1] | _CASE_BIT):
        ours, theirs = ours[:-1], theirs[:-1]
    return _prefix_exponent(ours) - _prefix_exponent(theirs) if len(ours) < length else 0


def _find_channel(channels: "Any", name: bytes) -> int:
    """A table that was trained on a recorded file has names such as "force (N)"."""
    for number in range(len(channels) - 1, -1, -1):
        ours = channels[number][0].encode().lower()
        rest = name[len(ours) :]
        if name.lower().startswith(ours) and rest.lstrip(b" ")[:1] in (b"", b"(", b"["):
            return number
    return -1


def _times_power_of_ten(reading: int, shift: int) -> int:
    """Rounds half away from zero, and saturates."""
    size = abs(reading)
    if size >= SATURATED:
        return reading
    factor: int = 10 ** abs(shift)
    size = min(size * factor, SATURATED) if shift > 0 else (size + factor // 2) // factor
    return size if reading >= 0 else -size


class ChannelMap:
    """Fills `block`, the detector's input, from one sample after another."""

    def __init__(self, table: Table, channels: "Any", width: int) -> None:
        listed = _after(table, b"exponents").split(b"]")[0]
        exponents = listed.split(b",") if listed else []
        units = _after(table, b"units").split(b'"')[1::2]

        def shift(number: int, channel: int) -> int:
            if number >= len(exponents):
                return 0
            _, unit, exponent = channels[channel]
            theirs = units[number] if number < len(units) else b""
            total: int = int(exponents[number]) + exponent + _unit_shift(unit.encode(), theirs)
            return clamp(total, _LARGEST_SHIFT)

        # A stream's block begins with its window's length, and 0 is the table's own.
        header = [0]
        # For each input, its channel or -1, and its power of ten. One power serves them all.
        self._shifts = [0]
        self._sources: Any = range(width)
        kind = sensorvet.KINDS[table.kind - 1]
        if kind == "bis":
            # A sweep's begins with the exponents of its frequencies and impedances.
            header = [channels[0][2], channels[1][2]]
        elif kind == "eit":
            at = table.section(_SHAPE_TAG)[0] + 4 * _WIDTH
            require(struct.unpack_from("<i", table.data, at)[0] == width, Error.INPUT)
            # Without a calibrated reference, any scale will do.
            self._shifts = [shift(0, 0) if table.has(_REFERENCE_TAG) else 0]
        else:
            names = table.strings(_SENSORS_TAG)
            found = [_find_channel(channels, name) for name in names]
            # If the sensor has none of the names, its channels are taken in order.
            if any(channel >= 0 for channel in found):
                self._sources = found
            require(len(self._sources) == len(names), Error.INPUT)
            self._shifts = [shift(n, max(channel, 0)) for n, channel in enumerate(self._sources)]
        self._start = len(header)
        self.block = zeros(self._start + len(self._sources))
        # An ECG table, which has these settings, judges whichever leads there are.
        absent = _ABSENT if table.has(_SETTINGS_TAG) else MISSING
        for at in range(len(self.block)):
            self.block[at] = header[at] if at < len(header) else absent

    def fill(self, buffer: "Any", at: int) -> None:
        """From the sample at `buffer[at:]`. A `buffer` of None gives missing readings."""
        sources, shifts, block, start = self._sources, self._shifts, self.block, self._start
        for i in range(len(sources)):
            if sources[i] < 0:
                continue
            reading = MISSING if buffer is None else buffer[at + sources[i]]
            shift = shifts[i % len(shifts)]
            block[start + i] = _times_power_of_ten(reading, shift) if shift else reading
