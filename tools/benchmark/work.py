"""What a detector gives the benchmark: its works, in `works/KIND.py`."""

from collections.abc import Callable, Sequence
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sensorvet import Signals, Table, load_table
from sensorvet.arrays import Floats, Records, Words
from sensorvet.bis import Sweep
from sensorvet.detection.registry import detector_for
from sensorvet.table.format import builtin_names
from sensorvet.table.kinds import KINDS

Recording = Signals | Floats | Sequence[Sweep]


class Baseline(NamedTuple):
    """A function of `plain_float`, and what it is run on."""

    function: str
    model: bytes
    # One for each call, with the figures that the kernel gave.
    inputs: Floats
    expected: Floats
    units_in_a_call: int = 1
    # The first calls, which run but are left out of the mean.
    warm_up: int = 0


class Work(NamedTuple):
    """All input is synthetic, so the benchmark needs no data."""

    unit: str
    table: Table
    # The means are taken over this, in the blocks that the host sends.
    recording: Recording
    # How many units the recording holds.
    units: int
    baseline: Callable[["Work"], Baseline] | None = None
    # Faulty and start-up input. Each runs on a fresh detector, for the longest call alone.
    hard_cases: Sequence[Recording] = ()
    # Runs before `recording`, and is left out of the means: the units that a detector learns from.
    warm_up: Recording | None = None

    def blocks(self, recording: Recording) -> list[Words]:
        detector = detector_for(self.table)
        return list(detector.blocks(detector.accept(recording)))

    def records(self) -> Records:
        """What a fresh kernel makes of `recording`."""
        return detector_for(self.table).records(self.recording)

    def counts(self) -> Floats:
        """A stream's recording as the kernel gets it, one row a sample."""
        words = np.concatenate([block[1:] for block in self.blocks(self.recording)])
        return words.reshape(self.units, -1).astype(float)


def floats(*parts: ArrayLike) -> bytes:
    return b"".join(np.asarray(part).astype("<f4").tobytes() for part in parts)


def works() -> dict[str, Callable[[], Work]]:
    """By name, what makes each. A new kind with no module must not stop pytest collecting."""
    names = (f"benchmark.works.{kind}" for kind in KINDS)
    modules = (import_module(name) for name in names if find_spec(name))
    return {name: make for module in modules for name, make in module.WORKS.items()}


@cache
def work_named(name: str) -> Work:
    return works()[name]()


def builtin_tables() -> dict[str, Table]:
    return {name: load_table(name) for name in builtin_names()}


def synthetic_blocks(table: Table) -> list[Words]:
    """Sound and then faulty input for any table."""
    return detector_for(table).stress(np.random.default_rng(0))["synthetic inputs"]
