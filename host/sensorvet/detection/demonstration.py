"""What each kind's module `demo` gives the command of that name."""

from typing import Any, NamedTuple, cast

from sensorvet.detection.registry import module_of
from sensorvet.table import Table


class Demonstration(NamedTuple):
    table: Table
    # Synthetic, and not what the table was trained on.
    recording: Any
    story: str


def demonstration(kind: str) -> Demonstration:
    return cast(Demonstration, module_of(kind, "demo").prepare())
