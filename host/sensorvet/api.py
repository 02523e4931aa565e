"""Taking, reading, judging and repairing recordings, for a table of any kind."""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict, cast

from sensorvet.arrays import Floats, Records, Words
from sensorvet.detection.detector import Detector
from sensorvet.detection.recording import AnyRecording, Spectrum
from sensorvet.detection.registry import detector_for
from sensorvet.detection.verdict import Verdict
from sensorvet.device.instrument.recording import record_to_memory
from sensorvet.device.targets import Target, connect, provide
from sensorvet.errors import DeviceError
from sensorvet.formats.options import ReadOptions
from sensorvet.progress import track
from sensorvet.recordings.signals import Signals
from sensorvet.table import Table
from sensorvet.table.kinds import Method
from sensorvet.table.signing import signed_version
from sensorvet.twin import Kernel

if TYPE_CHECKING:
    from sensorvet.bis.sweep import Sweep


class TableInfo(TypedDict):
    """What `info` says of every table. Each kind adds keys, which its page in the manual lists."""

    kind: str
    method: Method
    bytes: int
    flash_bytes: int
    ram_bytes: int
    crc32: str
    sha256: str
    signed_version: int | None
    labels: list[str]
    sensors: list[str]
    meta: dict[str, Any]


class Checked(NamedTuple):
    """One recording with its verdicts, for `report`. `name` heads its part of the page."""

    name: str
    table: Table
    recording: AnyRecording
    verdicts: list[Verdict]


def read(
    table: Table, path: str | Path, options: ReadOptions | None = None
) -> Signals | Sequence[Spectrum]:
    """Read a file as the recording that a table's detector takes.

    Args:
        table: Decides the columns, units and rate that are looked for.
        path: A file in one of the formats of docs/input.md.
        options: Settles what the file leaves open.

    Returns:
        Sweeps for a bis table, and otherwise `Signals`.

    Raises:
        InputError: The file cannot be read, is ambiguous, or does not suit the table.
    """
    detector: Detector[Signals | Sequence[Spectrum]] = detector_for(table)
    return detector.read(Path(path), options or ReadOptions())


def record(on: Target, count: int | None = None) -> "Signals | list[Sweep]":
    """Read a board's own sensor, in its units, as a recording for `train` and `check`.

    Args:
        on: the board.
        count: of samples, frames or sweeps. Ctrl-C ends early and keeps what has come; with None
            nothing else ends it. Those that the link lost count too: they are NaN, with a warning.

    Returns:
        Sweeps from a bis sensor, and otherwise `Signals`.
    """
    return cast("Signals | list[Sweep]", record_to_memory(on, count))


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
    table: Table, recording: AnyRecording, on: Target = "twin", *, window: int | None = None
) -> Iterator[Verdict]:
    """Like `check`, but yields each verdict as it comes, in constant memory."""
    detector = detector_for(table)
    recording = detector.accept(recording)
    return detector.verdicts(recording, run(table, detector.blocks(recording, window), on))


def check(
    table: Table, recording: AnyRecording, on: Target = "twin", *, window: int | None = None
) -> list[Verdict]:
    """Judge each unit of a recording with the fixed-point kernel.

    Args:
        table: Decides the detector.
        recording: From `read`, `bis.sweeps` or `Signals.of`; or an array with one row a sample,
            in the table's columns and units.
        on: `twin`, an emulator such as `qemu:m0`, a port, or a board from `connect`.
            A real board must hold this table.
        window: Frames or samples for a verdict, in place of the table's own number.

    Returns:
        One verdict for each sweep, frame, window, segment or row, in order.

    Raises:
        InputError: The recording or the window does not suit the table.
        DeviceError: The board failed, or holds another table.
    """
    return list(stream(table, recording, on, window=window))


def correct(table: Table, recording: AnyRecording) -> Floats | Sequence[Spectrum]:
    """Repair the faults that a bis, eit or pca table finds.

    Args:
        table: Decides the detector.
        recording: As for `check`. It is not changed.

    Returns:
        Sweeps for bis, and otherwise an array with one row a sample.
    """
    detector = detector_for(table)
    return cast(Floats | Sequence[Spectrum], detector.correct(detector.accept(recording)))


def report(checked: Iterable[Checked], path: str | Path, title: str = "sensorvet check") -> None:
    """Write one self-contained page, with the findings and pictures of the worst recordings.

    Args:
        checked: The recordings, with what `check` said of each.
        path: The HTML file to write.
        title: The page's heading.
    """
    # Importing matplotlib takes longer than most checks do.
    from sensorvet.reports.checks import study_of

    study_of(checked).save(Path(path), title)


def info(table: Table) -> TableInfo:
    """Describe a table: its identity, and the flash and RAM that a board needs for it."""
    fields = {
        "kind": table.kind,
        "method": table.method,
        "bytes": len(table.data),
        "flash_bytes": len(table.data),
        "ram_bytes": Kernel(table.data).state_bytes,
        "crc32": f"{table.crc:08x}",
        "sha256": hashlib.sha256(table.data).hexdigest(),
        "signed_version": signed_version(table),
        "labels": list(table.labels),
        "sensors": list(table.sensors),
        **detector_for(table).describe(),
        "meta": table.meta,
    }
    return cast(TableInfo, fields)
