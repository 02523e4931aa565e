"""A board that speaks the link protocol."""

import struct
from dataclasses import dataclass

import numpy as np

from sensorvet.arrays import Words
from sensorvet.errors import DeviceError
from sensorvet.kinds import KIND_NAMES, KINDS, METHODS
from sensorvet.link.exchange import Command, Exchange
from sensorvet.link.port import Port
from sensorvet.progress import track
from sensorvet.table import Table
from sensorvet.twin import status_text

LINK_VERSION = 1
WORD = struct.Struct("<I")
HELLO = struct.Struct("<6I")
LISTING = struct.Struct("<IiIII")


@dataclass(frozen=True)
class Identity:
    board: str
    firmware: str
    table_format: int
    kinds: tuple[str, ...]
    store_bytes: int
    work_bytes: int


@dataclass(frozen=True)
class StoredTable:
    status: str
    method: str
    length: int
    crc: int


class Board:
    """`disposable` marks an emulator that lives no longer than this connection."""

    def __init__(self, line: Port, port: str, *, disposable: bool = False) -> None:
        self.port = port
        self.disposable = disposable
        self._exchange = Exchange(line, port)
        self._shake_hands()

    def _ask(self, command: Command, word: int, data: bytes = b"") -> bytes:
        return self._exchange.request(command, WORD.pack(word) + data)

    def _malformed(self) -> DeviceError:
        return DeviceError(f"{self.port} sent a malformed reply; update its firmware")

    def _shake_hands(self) -> None:
        reply = self._ask(Command.HELLO, LINK_VERSION)
        if (version := int.from_bytes(reply[:4], "little")) != LINK_VERSION:
            raise DeviceError(
                f"{self.port} speaks link protocol {version}, and this sensorvet {LINK_VERSION}"
            )
        names = reply[HELLO.size :].decode(errors="replace").split("\0")
        if len(names) < 3:
            raise self._malformed()
        _, table_format, payload, mask, store_bytes, work_bytes = HELLO.unpack_from(reply)
        if payload < 32:
            raise self._malformed()
        self._piece = payload // 4 * 4 - WORD.size
        kinds = tuple(name for name, number in KINDS.items() if mask >> number & 1)
        self.identity = Identity(names[0], names[1], table_format, kinds, store_bytes, work_bytes)

    def tables(self) -> dict[str, StoredTable]:
        reply = self._exchange.request(Command.LIST)
        if len(reply) % LISTING.size:
            raise self._malformed()
        return {
            KIND_NAMES.get(kind, f"kind {kind}"): StoredTable(
                status_text(status), METHODS[method] if method < len(METHODS) else "?", length, crc
            )
            for kind, status, method, length, crc in LISTING.iter_unpack(reply)
        }

    def holds(self, table: Table) -> bool:
        stored = self.tables().get(table.kind)
        return stored is not None and (stored.length, stored.crc) == (len(table.data), table.crc)

    def store(self, table: Table) -> None:
        if table.kind not in self.identity.kinds:
            raise DeviceError(f"the firmware on {self.port} has no {table.kind} detector")
        self._ask(Command.BEGIN, len(table.data))
        for at in track(range(0, len(table.data), self._piece), f"flashing {self.port}"):
            self._ask(Command.WRITE, at, table.data[at : at + self._piece])
        self._exchange.request(Command.COMMIT)

    def start(self, kind: str) -> None:
        """Open the stored table of this kind, with fresh state."""
        self._ask(Command.START, KINDS[kind])

    def run(self, block: Words) -> Words:
        data = block.astype("<i4").tobytes()
        *leading, last = range(0, max(len(data), 1), self._piece)
        for at in leading:
            self._ask(Command.INPUT, at // 4, data[at : at + self._piece])
        reply = self._ask(Command.RUN, last // 4, data[last:])
        size, output = 4 * int.from_bytes(reply[:4], "little"), reply[4:]
        while len(output) < size and (more := self._ask(Command.OUTPUT, len(output) // 4)[4:]):
            output += more
        if len(output) != size:
            raise self._malformed()
        return np.frombuffer(output, "<i4")

    def reset(self) -> None:
        """Restart the board, and wait until it answers again."""
        self._exchange.request(Command.RESET)
        self._shake_hands()
