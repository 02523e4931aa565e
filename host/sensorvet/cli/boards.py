"""`flash`, `verify`, `info` and `emulate`."""

import logging
import time
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from sensorvet import emulators, operations, verification
from sensorvet.cli.console import print_fields, print_json
from sensorvet.cli.options import TARGET_HELP, Baud, Json, On, Seed, TableName, reads_files
from sensorvet.errors import InputError
from sensorvet.link.port import PortOptions
from sensorvet.readers.options import ReadOptions
from sensorvet.table import load_table
from sensorvet.targets import connect

log = logging.getLogger(__name__)


def flash(
    table_names: Annotated[list[str], Argument(metavar="TABLE")],
    on: On,
    baud: Baud = PortOptions.baud,
) -> None:
    """Store tables on a board, each in place of the one of its kind."""
    tables = [load_table(name) for name in table_names]
    if len({table.kind for table in tables}) < len(tables):
        raise InputError("a board holds one table of each kind, and two of these share a kind")
    with connect(on, PortOptions(baud)) as board:
        for name, table in zip(table_names, tables, strict=True):
            operations.flash(table, board)
            print(f"{on}: stored {name}, {len(table.data)} bytes, CRC {table.crc:08x}")
        if board.disposable:
            log.info("%s ends with this command; `sensorvet emulate` keeps one running", on)


def print_verification(on: str, result: verification.Verification) -> None:
    if not result.same_table:
        print(f"{on}: holds another table than this one")
    print(
        f"{on}: {result.differing_words:,} of {result.words:,} words differ from the twin's, "
        f"over {result.units:,} results"
    )
    if first := result.first_difference:
        print(
            f"first in {first.source}, index {first.index}, {first.word}: "
            f"twin {first.twin}, board {first.board}"
        )


@reads_files
def verify(
    table_name: TableName,
    on: On,
    reading: ReadOptions,
    files: Annotated[list[Path] | None, Argument(metavar="FILE")] = None,
    baud: Baud = PortOptions.baud,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Compare every output word of a board with the twin's, on files and on stress inputs."""
    table = load_table(table_name)
    recordings = {str(path): operations.read(table, path, reading) for path in files or ()}
    with connect(on, PortOptions(baud)) as board:
        result = verification.verify(table, recordings, on=board, seed=seed)
    if as_json:
        print_json({"passed": result.passed, **asdict(result)})
    else:
        print_verification(on, result)
    raise Exit(0 if result.passed else 1)


def info(
    table_name: Annotated[str | None, Argument(metavar="TABLE")] = None,
    on: Annotated[str | None, Option(metavar="TARGET", help=TARGET_HELP)] = None,
    baud: Baud = PortOptions.baud,
    as_json: Json = False,
) -> None:
    """Describe a table, a board and the tables on it, or both."""
    if not table_name and not on:
        raise InputError("name a table, such as builtin:bis, or a board with --on")
    fields: dict[str, Any] = operations.info(load_table(table_name)) if table_name else {}
    if on:
        with connect(on, PortOptions(baud)) as board:
            fields |= asdict(board.identity)
            fields["tables"] = {
                kind: {
                    "status": t.status,
                    "method": t.method,
                    "bytes": t.length,
                    "crc32": f"{t.crc:08x}",
                }
                for kind, t in board.tables().items()
            }
    (print_json if as_json else print_fields)(fields)


def emulate(board: Annotated[str, Argument(help="qemu:m0 or twin.")] = "qemu:m0") -> None:
    """Serve an emulated board until interrupted, and print its port."""
    with suppress(KeyboardInterrupt), emulators.serve(board) as url:
        print(url, flush=True)
        log.info("emulating %s; use --on %s, and Ctrl-C to stop", board, url)
        while True:
            time.sleep(3600)
