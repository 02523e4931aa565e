"""Figures in rows and columns."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from sensorvet.reports.parts import Grid, percent

T = TypeVar("T")
Row = Mapping[str, Any]
# A format string over the keys of a row, such as "{alarms:.1%}", or a function of the row.
Cell = str | Callable[[Any], object]
# With its heading.
Column = tuple[str, Cell]


def shares(*figures: str, **headings: str) -> list[Column]:
    """Columns of percentages: `figures` under their own names, and then others under `headings`."""

    def cell(figure: str) -> Cell:
        return lambda row: percent(row.get(figure))

    named = {figure: figure.replace("_", " ") for figure in figures} | headings
    return [(heading, cell(figure)) for figure, heading in named.items()]


def out_of(part: str, whole: str) -> Cell:
    """Two counts, as "2 of 3 (66.7%)"."""

    def cell(row: Row) -> str:
        if not row[whole]:
            return "none"
        return f"{row[part]} of {row[whole]} ({percent(row[part] / row[whole])})"

    return cell


def by_file_name(recordings: Mapping[str, T]) -> list[tuple[str, T]]:
    """Files of one name keep their folders, so that each has a row that tells which it is."""
    names = [Path(source).name for source in recordings]
    return [
        (name if names.count(name) == 1 else source, each)
        for name, (source, each) in zip(names, recordings.items(), strict=True)
    ]


def _filled(cell: Cell, row: Row) -> object:
    if not isinstance(cell, str):
        return cell(row)
    try:
        return cell.format_map(row)
    except KeyError:
        return ""


def grid(
    title: str, rows: Iterable[tuple[str, Row]], columns: Sequence[Column], corner: str = ""
) -> Grid:
    """`rows` come with their names, which `corner` heads. A figure that a row lacks is blank."""
    header = (corner, *(heading for heading, _ in columns))
    body = ((name, *(_filled(cell, row) for _, cell in columns)) for name, row in rows)
    return Grid(title, [header, *body])
