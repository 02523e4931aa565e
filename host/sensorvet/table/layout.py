"""Bytes of a header or a message, read and written by the names of their fields.

The subclasses are generated.
"""

from dataclasses import astuple, dataclass
from struct import Struct
from typing import ClassVar, Self


@dataclass(frozen=True)
class Layout:
    STRUCT: ClassVar[Struct]

    @classmethod
    def size(cls) -> int:
        """In bytes."""
        return cls.STRUCT.size

    @classmethod
    def unpack(cls, data: bytes, offset: int = 0) -> Self:
        """Other bytes may follow it."""
        return cls(*cls.STRUCT.unpack_from(data, offset))

    def pack(self) -> bytes:
        return self.STRUCT.pack(*astuple(self))
