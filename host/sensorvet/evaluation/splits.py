"""Ways to keep what trains a table apart from what tests it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from sensorvet.arrays import Flags
from sensorvet.progress import track
from sensorvet.recordings.signals import Signals

T = TypeVar("T")


class Split(NamedTuple):
    """Each of `training` is an unbroken run of samples."""

    training: list[Signals]
    test: Signals


def split_at(recording: Signals, sample: int) -> Split:
    before, after = map(recording.holding, np.split(recording.samples, [sample]))
    return Split([before], after)


def halves(recording: Signals) -> Split:
    return split_at(recording, len(recording.samples) // 2)


def alternate_blocks(recording: Signals, length: int) -> Split:
    """The first block trains, the second tests, and so on. A lone block has to do both."""
    blocks = np.split(recording.samples, range(length, len(recording.samples), length))
    test = recording.holding(np.vstack(blocks[1::2] or blocks))
    return Split([recording.holding(block) for block in blocks[::2]], test)


def crossed(splits: Sequence[Split], others: int) -> Iterator[Split]:
    """The training of each split with the tests of so many after it, going round."""
    for own, split in enumerate(splits):
        for step in range(1, min(others + 1, len(splits))):
            yield Split(split.training, splits[(own + step) % len(splits)].test)


def each_left_out(items: Sequence[T]) -> list[tuple[list[T], T]]:
    """The others, and the one that is left out."""
    return [([each for each in items if each is not held], held) for held in items]


def folds(items: int, count: int) -> list[Flags]:
    """For each fold, which items it holds out. They are dealt in turn."""
    return [np.arange(items) % count == fold for fold in range(count)]


def drawn(items: Sequence[T], share: float, rng: np.random.Generator) -> list[T]:
    """That share of the items, at random."""
    return [items[index] for index in rng.permutation(len(items))[: round(share * len(items))]]


def each_seeded(
    recordings: Mapping[str, T], seed: int
) -> Iterable[tuple[str, T, np.random.Generator]]:
    """Each has a generator of its own, so that its faults do not depend on the others' lengths."""
    for number, (name, recording) in enumerate(track(recordings.items(), "recordings")):
        yield name, recording, np.random.default_rng(seed + number)
