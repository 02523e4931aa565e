"""Words of a table, read and written by the names of their fields.

The subclasses are generated, in each detector's `schema` module.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from enum import IntEnum, IntFlag
from typing import Any, ClassVar, Self

import numpy as np

from sensorvet.arrays import Floats, Words
from sensorvet.table.format import Table, pack_words


@dataclass(frozen=True)
class Encoding:
    # The word is the field's value times 2^bits.
    bits: int | None = None
    # The length of an array.
    count: int | None = None


@dataclass(frozen=True)
class Record:
    # Of every word.
    RANGE: ClassVar[tuple[int, int]] = (-(2**31), 2**31 - 1)

    @classmethod
    def _layout(cls) -> Iterator[tuple[str, slice, Encoding]]:
        at = 0
        for field in fields(cls):
            (encoding,) = getattr(field.type, "__metadata__", [Encoding()])
            end = at + (encoding.count or 1)
            yield field.name, slice(at, end), encoding
            at = end

    @classmethod
    def size(cls) -> int:
        """In words."""
        return sum(encoding.count or 1 for _, _, encoding in cls._layout())

    @classmethod
    def position(cls, field: str) -> int:
        """The number of its first word."""
        return int({name: place.start for name, place, _ in cls._layout()}[field])

    @classmethod
    def of(cls, words: Words) -> Self:
        values: dict[str, Any] = {}
        for name, place, encoding in cls._layout():
            own = words[place] if encoding.bits is None else words[place] / 2.0**encoding.bits
            values[name] = tuple(own.tolist()) if encoding.count else own.item()
        return cls(**values)

    def words(self) -> Floats:
        """Rounded, but not yet limited."""
        words = np.empty(self.size())
        for name, place, encoding in self._layout():
            values = np.reshape(np.asarray(getattr(self, name), float), encoding.count or 1)
            words[place] = np.rint(values * 2.0 ** (encoding.bits or 0))
        return words

    def pack(self) -> bytes:
        """A mask's bit 31 becomes the sign."""
        return pack_words(self.words().astype(np.int64))

    def pack_saturating(self) -> bytes:
        return pack_words(self.words().clip(*self.RANGE))


@dataclass(frozen=True)
class Section(Record):
    TAG: ClassVar[str]

    @classmethod
    def read(cls, table: Table) -> Self:
        return cls.of(table.words(cls.TAG))

    @classmethod
    def read_all(cls, table: Table) -> list[Self]:
        """For a section that has several records."""
        return [cls.of(words) for words in table.words(cls.TAG).reshape(-1, cls.size())]


def pack_records(records: Iterable[Record]) -> bytes:
    return b"".join(record.pack() for record in records)


def names_of(members: Iterable[IntEnum | IntFlag]) -> tuple[str, ...]:
    """As labels and JSON have them. `members` is a whole enum, or some flags of one."""
    return tuple(str(member.name).lower() for member in members)
