"""The vectors that a board runs before a table goes live."""

import zlib
from collections.abc import Iterable

import numpy as np

from sensorvet.arrays import Words
from sensorvet.detector import detector_for
from sensorvet.table import Table, pack_words
from sensorvet.twin import Kernel


def vectors_of(table: Table, blocks: Iterable[Words]) -> bytes:
    kernel = Kernel(table.data)
    return b"".join(
        pack_words([len(block), zlib.crc32(pack_words(kernel.run(block)))], block)
        for block in blocks
    )


def with_known_answers(table: Table) -> Table:
    blocks = detector_for(table).short_trial(np.random.default_rng(0))
    return table.with_sections({"test": vectors_of(table, blocks)})
