"""Results go to stdout; progress and messages go to stderr."""

import json
import logging
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from typing import Any

from rich.console import Console
from rich.progress import Progress

from sensorvet import progress


class _Bars:
    """One live display, shared by nested loops and gone when the outermost ends."""

    def __init__(self, console: Console) -> None:
        self._progress = Progress(console=console, transient=True, redirect_stdout=False)

    def __call__(self, items: Iterable[Any], description: str) -> Iterator[Any]:
        total = len(items) if isinstance(items, Sized) else None
        task = self._progress.add_task(description.replace("[", r"\["), total=total)
        self._progress.start()
        try:
            for item in items:
                yield item
                self._progress.advance(task)
        finally:
            self._progress.remove_task(task)
            if not self._progress.tasks:
                self._progress.stop()


def set_up() -> None:
    logging.basicConfig(format="sensorvet: %(message)s")
    logging.getLogger("sensorvet").setLevel(logging.INFO)
    if (console := Console(stderr=True)).is_terminal:
        progress.display.set(_Bars(console))


def print_json(value: Mapping[str, Any]) -> None:
    print(json.dumps(value, allow_nan=False))


def print_grid(rows: Sequence[Sequence[object]]) -> None:
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    for name, *values in cells:
        padded = (value.rjust(width) for value, width in zip(values, widths[1:], strict=True))
        print(f"  {name:{widths[0]}}", *padded, sep="  ")


def print_fields(fields: Mapping[str, Any], indent: str = "") -> None:
    for name, value in fields.items():
        if isinstance(value, list | tuple) and any(" " in str(item) for item in value):
            value = dict(enumerate(value))
        if isinstance(value, Mapping):
            print(f"{indent}{name}:{'' if value else ' none'}")
            print_fields(value, indent + "  ")
        elif isinstance(value, list | tuple):
            print(f"{indent}{name}: {', '.join(map(str, value)) or 'none'}")
        else:
            print(f"{indent}{name}: {value}")
