"""Comparing every output word of a board with the twin's."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import zip_longest
from typing import Any

import numpy as np

from sensorvet.arrays import Words
from sensorvet.detector import detector_for
from sensorvet.link.client import Identity
from sensorvet.operations import provide
from sensorvet.progress import track
from sensorvet.table import Table
from sensorvet.targets import Target, connect
from sensorvet.twin import Kernel


@dataclass(frozen=True)
class Difference:
    source: str
    index: int
    word: str
    twin: int | None
    board: int | None


@dataclass
class Verification:
    identity: Identity
    same_table: bool
    units: int = 0
    words: int = 0
    differing_words: int = 0
    first_difference: Difference | None = None

    @property
    def passed(self) -> bool:
        return self.same_table and self.differing_words == 0


def word_names(layout: np.dtype[np.void]) -> list[str]:
    names = []
    for name in layout.names or ():
        shape = layout[name].shape
        names += [name + "".join(f"[{i}]" for i in index) for index in np.ndindex(shape)]
    return names


def runs_of(
    table: Table, recordings: Mapping[str, Any], seed: int
) -> Iterator[tuple[str, Iterable[Words]]]:
    """The blocks of each recording, then those of the detector's own stress inputs."""
    detector = detector_for(table)
    for source, recording in recordings.items():
        yield source, detector.blocks(detector.accept(recording))
    yield from detector.stress(np.random.default_rng(seed)).items()


def verify(
    table: Table, recordings: Mapping[str, Any] | None = None, *, on: Target, seed: int = 0
) -> Verification:
    """Run named recordings, and synthetic, extreme and random inputs, on a board and the twin."""
    names = word_names(detector_for(table).record_type)
    with connect(on) as board:
        result = Verification(board.identity, provide(table, board))
        for source, blocks in track(list(runs_of(table, recordings or {}, seed)), "verifying"):
            kernel = Kernel(table.data)
            board.start(table.kind)
            position = 0
            for block in track(blocks, source):
                expected, got = kernel.run(block).tolist(), board.run(block).tolist()
                for at, pair in enumerate(zip_longest(expected, got), position):
                    if pair[0] != pair[1]:
                        index, word = divmod(at, len(names))
                        difference = Difference(source, index, names[word], *pair)
                        result.first_difference = result.first_difference or difference
                        result.differing_words += 1
                position += len(expected)
            result.words += position
            result.units += position // len(names)
    return result
