"""`info`, `export` and `sign`."""

import logging
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from sensorvet import exporting, operations, signing
from sensorvet.cli.console import print_fields, print_json
from sensorvet.cli.options import (
    TARGET_HELP,
    Json,
    KeyFile,
    Output,
    TableName,
    opens_ports,
    reads_files,
)
from sensorvet.cli.results import guard
from sensorvet.errors import InputError
from sensorvet.inspection import describe_file, is_table
from sensorvet.link.client import Board
from sensorvet.link.port import PortOptions
from sensorvet.readers.options import ReadOptions
from sensorvet.table import load_table
from sensorvet.targets import connect

log = logging.getLogger(__name__)


def _describe_board(board: Board) -> dict[str, Any]:
    tables = {
        kind: {
            "status": stored.status,
            "method": stored.method,
            "bytes": stored.length,
            "crc32": f"{stored.crc:08x}",
            "version": stored.version,
            "previous_crc32": stored.previous_crc
            if stored.previous_crc is None
            else f"{stored.previous_crc:08x}",
        }
        for kind, stored in board.tables().items()
    }
    return asdict(board.identity) | {"tables": tables}


@reads_files
@opens_ports
def info(
    reading: ReadOptions,
    port: PortOptions,
    name: Annotated[str | None, Argument(metavar="TABLE|FILE")] = None,
    on: Annotated[str | None, Option(metavar="TARGET", help=TARGET_HELP)] = None,
    as_json: Json = False,
) -> None:
    """Describe a table, how a recording is read, or a board and the tables on it."""
    if not name and not on:
        raise InputError("name a table, such as builtin:bis, a recording, or a board with --on")
    fields: dict[str, Any] = {}
    if name:
        fields = (
            operations.info(load_table(name))
            if is_table(name)
            else describe_file(Path(name), reading)
        )
    if on:
        with connect(on, port) as board:
            fields |= _describe_board(board)
    (print_json if as_json else print_fields)(fields)


def export(
    table_name: TableName,
    output: Annotated[Path, Option("--output", "-o", metavar="OUT", help="A .h, .c or .py file.")],
) -> None:
    """Write a table as a const C array, or as a MicroPython module to freeze."""
    guard([output], [Path(table_name)])
    exporting.export(load_table(table_name), output)
    log.info("wrote %s", output)


def sign(
    table_name: TableName,
    output: Output,
    version: Annotated[int, Option(help="A board refuses one lower than it has accepted.")],
    key_file: KeyFile = None,
) -> None:
    """Sign a table for boards that were built with a key."""
    guard([output], [Path(table_name), key_file])
    signing.sign(load_table(table_name), signing.load_key(key_file), version).save(output)
    log.info("wrote %s, version %d", output, version)
