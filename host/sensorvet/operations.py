"""What can be done with a table of any kind."""

import hashlib
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from sensorvet.arrays import Records, Words
from sensorvet.detector import detector_for
from sensorvet.errors import DeviceError
from sensorvet.kinds import Verdict
from sensorvet.link.client import Board
from sensorvet.progress import track
from sensorvet.readers.options import ReadOptions
from sensorvet.table import Table
from sensorvet.targets import Target, connect
from sensorvet.twin import Kernel


def read(table: Table, path: str | Path, options: ReadOptions | None = None) -> Any:
    """Read a file as the recording that this table's detector takes."""
    return detector_for(table).read(Path(path), options or ReadOptions())


def flash(table: Table, on: Target) -> None:
    """Store a table on a board, in place of any other of its kind."""
    with connect(on) as board:
        board.store(table)


def provide(table: Table, board: Board) -> bool:
    """Load the table into an emulator of our own. Tell whether the board now holds it."""
    if board.holds(table):
        return True
    if not board.disposable:
        return False
    board.store(table)
    return board.holds(table)


def _run_on_board(table: Table, blocks: Iterable[Words], on: Target) -> Iterator[Words]:
    with connect(on) as board:
        if not provide(table, board):
            held = "another" if table.kind in board.tables() else "no"
            raise DeviceError(
                f"{board.port} holds {held} {table.kind} table; "
                "store this one with `sensorvet flash` first"
            )
        board.start(table.kind)
        yield from map(board.run, track(blocks, f"checking on {board.port}"))


def run(table: Table, blocks: Iterable[Words], on: Target = "twin") -> Iterator[Records]:
    """Pass blocks through a freshly started kernel, and yield what each one produced."""
    record_type = detector_for(table).record_type
    if on == "twin":
        outputs: Iterable[Words] = map(Kernel(table.data).run, blocks)
    else:
        outputs = _run_on_board(table, blocks, on)
    for words in outputs:
        if words.nbytes % record_type.itemsize:
            raise DeviceError("the board's results have another layout; update its firmware")
        yield words.view(record_type)


def stream(
    table: Table, recording: Any, on: Target = "twin", *, window: int | None = None
) -> Iterator[Verdict]:
    """Like `check`, but yields each verdict as it comes, in constant memory."""
    detector = detector_for(table)
    recording = detector.accept(recording)
    return detector.verdicts(recording, run(table, detector.blocks(recording, window), on))


def check(
    table: Table, recording: Any, on: Target = "twin", *, window: int | None = None
) -> list[Verdict]:
    """Judge each unit of a recording with the fixed-point kernel.

    `window` is the number of frames or samples in a unit, for the kinds that pool them.
    """
    return list(stream(table, recording, on, window=window))


def correct(table: Table, recording: Any) -> Any:
    """The recording with its faults repaired."""
    detector = detector_for(table)
    return detector.correct(detector.accept(recording))


def info(table: Table) -> dict[str, Any]:
    """Describe a table."""
    return {
        "kind": table.kind,
        "method": table.method,
        "bytes": len(table.data),
        "ram_bytes": Kernel(table.data).state_bytes,
        "crc32": f"{table.crc:08x}",
        "sha256": hashlib.sha256(table.data).hexdigest(),
        "labels": list(table.labels),
        "sensors": list(table.sensors),
        **detector_for(table).describe(),
        "meta": table.meta,
    }
