"""The vectors that a board runs before a table goes live."""

import zlib
from collections.abc import Iterable

from sensorvet.arrays import Words
from sensorvet.table.container import KnownAnswer
from sensorvet.table.format import Table, pack_words
from sensorvet.twin import Kernel


def vectors_of(table: Table, blocks: Iterable[Words]) -> bytes:
    kernel, vectors = Kernel(table.data), []
    for block in blocks:
        answer = KnownAnswer(count=len(block), crc=zlib.crc32(pack_words(kernel.run(block))))
        vectors.append(answer.pack() + pack_words(block))
    return b"".join(vectors)
