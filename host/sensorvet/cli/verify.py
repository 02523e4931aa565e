"""`verify`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from sensorvet import api
from sensorvet.cli.console import print_json
from sensorvet.cli.options import Json, On, Seed, TableName
from sensorvet.cli.outputs import guard
from sensorvet.cli.port_options import opens_ports
from sensorvet.cli.reading_options import reads_files
from sensorvet.device import verification
from sensorvet.device.link.port import PortOptions
from sensorvet.device.targets import connect
from sensorvet.formats.options import ReadOptions
from sensorvet.recordings.files import write_output
from sensorvet.table import load_table
from sensorvet.version import __version__


def print_verification(on: str, result: verification.Verification) -> None:
    if not result.same_table:
        print(f"{on}: holds another table than this one")
    print(
        f"{on}: {result.differing_words:,} of {result.words:,} words differ from the twin's, "
        f"over {result.units:,} results"
    )
    if first := result.first_difference:
        print(
            f"first in {first.source}, index {first.index}, stage {first.stage}, {first.word}: "
            f"twin {first.twin}, board {first.board}"
        )


@reads_files
@opens_ports
def verify(
    table_name: TableName,
    reading: ReadOptions,
    port: PortOptions,
    files: Annotated[list[Path] | None, Argument(metavar="FILE")] = None,
    on: On = "twin",
    vectors: Annotated[
        Path | None, Option(metavar="OUT", help="Write every input and the twin's output.")
    ] = None,
    report: Annotated[
        Path | None, Option(metavar="OUT", help="Write a record of this run, as JSON.")
    ] = None,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Compare every output word of a board with the twin's, on files and on stress inputs."""
    table = load_table(table_name)
    guard([vectors, report], [*(files or ()), Path(table_name), reading.frequencies])
    recordings = {str(path): api.read(table, path, reading) for path in files or ()}
    with connect(on, port) as board:
        result = verification.verify(table, recordings, on=board, seed=seed)
    about = {
        "tool": f"sensorvet {__version__}",
        "target": on,
        "emulated": board.disposable,
        "seed": seed,
    }
    record = {"passed": result.passed, **about, "files": list(recordings), **asdict(result)}
    if vectors:
        lines = (
            json.dumps(each, separators=(",", ":")) + "\n"
            for each in verification.vectors(table, recordings, seed)
        )
        write_output(vectors, "".join(lines).encode())
    if report:
        write_output(report, f"{json.dumps(record, indent=2)}\n".encode())
    if as_json:
        print_json(record)
    else:
        print_verification(on, result)
    raise Exit(0 if result.passed else 1)
