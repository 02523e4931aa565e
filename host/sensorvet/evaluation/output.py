"""An evaluation's tables and curves, as text and as a page."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from sensorvet.recordings.files import write_output
from sensorvet.reports.parts import Curves, Grid, Part, percent

BAR_WIDTH = 25


def print_grid(rows: Sequence[Sequence[object]]) -> None:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for name, *values in cells:
        padded = (value.rjust(width) for value, width in zip(values, widths[1:], strict=True))
        print(f"  {name:{widths[0]}}", *padded, sep="  ")


def _bar(share: float) -> str:
    return f"{percent(share):>6} {'#' * round(BAR_WIDTH * share):.<{BAR_WIDTH}}"


def _as_bars(curves: Curves) -> list[Sequence[object]]:
    points = zip(curves.x, *curves.series.values(), strict=True)
    return [(curves.axis, *curves.series), *((x, *map(_bar, shares)) for x, *shares in points)]


def print_parts(parts: Iterable[Part]) -> None:
    for part in parts:
        print(part.title)
        print_grid(part.rows if isinstance(part, Grid) else _as_bars(part))
        print()


def write_page(path: Path, title: str, parts: Iterable[Part]) -> None:
    # matplotlib is slow to import.
    from sensorvet.reports import page

    write_output(path, page.render(title, page.sections(parts)))
