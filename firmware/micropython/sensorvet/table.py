"""Reads a table in place, as c_core/src/table.c and loader.c do."""

import os
import struct
from array import array

import uctypes

from micropython import const
from sensorvet.crc import crc32
from sensorvet.status import Error, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/table.toml: _*
_PAPER = const(1)
_FORMAT = const(1)
_CRC_SIZE = const(4)
_OPTIONAL_BIT = const(32)
_MAGIC = const(b"\x89SVT")
_HEADER = const("<4sHBBI")
_HEADER_SIZE = const(12)
_SECTION_HEADER = const("<4sI")
_SECTION_HEADER_SIZE = const(8)
_LABELS_TAG = const(b"labl")
_SENSORS_TAG = const(b"sens")
# End of generated text.

# In words. Longer sections are read where they lie, which is slower.
_LONGEST_COPY = const(128)


class Table:
    """`data` is the bytes of a .svt file, in RAM or frozen, and is not copied."""

    def __init__(self, data: "Any") -> None:
        require(len(data) < len(_MAGIC) or bytes(data[: len(_MAGIC)]) == _MAGIC, Error.MAGIC)
        require(len(data) >= _HEADER_SIZE + _CRC_SIZE, Error.TRUNCATED)
        _, version, kind, method, length = struct.unpack_from(_HEADER, data)
        require(version == _FORMAT, Error.VERSION)
        require(length <= len(data), Error.TRUNCATED)
        require(length >= _HEADER_SIZE + _CRC_SIZE and length % 4 == 0)
        end = length - _CRC_SIZE
        self.data = data
        self.kind: int = kind
        self.is_paper = method == _PAPER
        self.method: int = method
        self.length: int = length
        self.crc: int = struct.unpack_from("<I", data, end)[0]
        require(crc32(memoryview(data)[:end]) == self.crc, Error.CRC)
        self._sections: dict[bytes, tuple[int, int]] = {}
        at = _HEADER_SIZE
        while at < end:
            require(at + _SECTION_HEADER_SIZE <= end)
            tag, size = struct.unpack_from(_SECTION_HEADER, data, at)
            at += _SECTION_HEADER_SIZE
            require(at + size <= end)
            self._sections.setdefault(tag, (at, size))
            at += (size + 3) // 4 * 4

    @staticmethod
    def load(path: str) -> "Table":
        data = bytearray(os.stat(path)[6])  # its size
        with open(path, "rb") as file:
            file.readinto(data)
        return Table(data)

    def has(self, tag: bytes) -> bool:
        return tag in self._sections

    def section(self, tag: bytes) -> "tuple[int, int]":
        """Its offset and size in bytes; size 0 if there is none."""
        return self._sections.get(tag, (0, 0))

    def strings(self, tag: bytes) -> "list[bytes]":
        """Of a section whose strings each end in a zero."""
        at, size = self.section(tag)
        return bytes(self.data[at : at + size]).split(b"\0")[:-1]

    def label_count(self) -> int:
        return len(self.strings(_LABELS_TAG))

    def label(self, index: int) -> str:
        return self.strings(_LABELS_TAG)[index].decode() if index >= 0 else "unknown"

    def sensor(self, index: int) -> str:
        return self.strings(_SENSORS_TAG)[index].decode()

    def expect(self, kind: int, known: bytes) -> None:
        """`known` lists the mandatory sections that the caller understands."""
        require(self.kind == kind and self.method <= _PAPER, Error.UNSUPPORTED)
        for tag in self._sections:
            require(tag[0] & _OPTIONAL_BIT or tag in known.split(), Error.UNSUPPORTED)

    def view(self, at: int, count: int, item: int = uctypes.INT32) -> "Any":
        """Can be indexed only, and only while the table lives."""
        layout: Any = {"items": (at | uctypes.ARRAY, count | item)}
        whole: Any = uctypes.struct(uctypes.addressof(self.data), layout, uctypes.LITTLE_ENDIAN)
        return whole.items

    def words(self, tag: bytes, count: int, low: int, high: int) -> "Any":
        at, size = self.section(tag)
        require(size == 4 * count)
        if count <= _LONGEST_COPY:
            words = struct.unpack_from(f"<{count}i", self.data, at)
        else:
            words = self.view(at, count)
        for i in range(count):
            require(low <= words[i] <= high)
        return words

    def halfwords(self, tag: bytes, count: int, high: int) -> "Any":
        at, size = self.section(tag)
        require(size == 2 * count)
        halfwords = array("h", bytearray(memoryview(self.data)[at : at + size]))
        require(not count or (min(halfwords) >= 0 and max(halfwords) <= high))
        return halfwords

    halves = halfwords  # the released name
