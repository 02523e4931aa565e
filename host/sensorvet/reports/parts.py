"""What an evaluation shows."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class Grid(NamedTuple):
    """The first row is the header, and the first column names the rows."""

    title: str
    rows: Sequence[Sequence[object]]
    shaded: bool = False


class Curves(NamedTuple):
    """Shares, from 0 to 1, against a common axis."""

    title: str
    axis: str
    x: Sequence[float]
    series: Mapping[str, Sequence[float]]


Part = Grid | Curves


def percent(share: float | None) -> str:
    return "" if share is None else f"{share:.1%}"
