"""The registry of detectors, and what each must provide."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol, cast

import numpy as np

from sensorvet.arrays import Records, Words
from sensorvet.readers.options import ReadOptions

if TYPE_CHECKING:
    from sensorvet.table import Table

# The name is also that of the detector's package, and of its module in `cli`.
KINDS = {
    "bis": 1,
}
KIND_NAMES = {number: name for name, number in KINDS.items()}

Method = Literal["default", "paper"]
METHODS: tuple[Method, ...] = ("default", "paper")

Outcome = Literal["ok", "fault", "unknown"]
OUTCOMES: tuple[Outcome, ...] = ("ok", "fault", "unknown")


@dataclass(frozen=True)
class Verdict:
    """What the kernel says of one unit: a sweep, frame, window, segment or row."""

    index: int
    verdict: Outcome
    label: str
    sensors: tuple[str, ...] = ()
    reason: str | None = None
    details: dict[str, Any] = field(default_factory=dict)

    def as_dict(self) -> dict[str, Any]:
        return {
            "index": self.index,
            "verdict": self.verdict,
            "label": self.label,
            "sensors": list(self.sensors),
            **({"reason": self.reason} if self.reason else {}),
            **self.details,
        }


class Detector(Protocol):
    """The module `sensorvet.<kind>.detector`. Each kind has its own type of recording."""

    UNIT: str

    def read(self, table: Table, path: Path, options: ReadOptions) -> Any:
        """The recording in a file."""

    def blocks(self, table: Table, recording: Any) -> Iterable[Words]:
        """The kernel's input, in pieces that fit a small board's RAM."""

    def record_type(self, table: Table) -> np.dtype[np.void]:
        """The names and order of the words that the kernel writes for one unit."""

    def verdicts(
        self, table: Table, recording: Any, records: Iterable[Records]
    ) -> Iterator[Verdict]:
        """The meaning of the kernel's output, which comes block by block."""

    def diagnose(self, recording: Any, verdict: Verdict) -> dict[str, Any]:
        """Further details of a verdict that only the host works out."""

    def corrected(self, table: Table, recording: Any, verdicts: Sequence[Verdict]) -> bytes:
        """A file holding the recording with its faults repaired."""

    def stress(self, table: Table, rng: np.random.Generator) -> dict[str, list[Words]]:
        """Named runs of synthetic, extreme and random blocks, for verification."""

    def describe(self, table: Table) -> dict[str, Any]:
        """What a user may want to know of a table's coefficients."""


def detector_for(table: Table) -> Detector:
    return cast(Detector, import_module(f"sensorvet.{table.kind}.detector"))
