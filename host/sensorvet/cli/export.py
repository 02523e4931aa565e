"""`export`."""

import logging
from pathlib import Path
from typing import Annotated

from typer import Option

from sensorvet.cli.options import TableName
from sensorvet.cli.outputs import guard
from sensorvet.libraries import Form, export_library
from sensorvet.table import exporting, load_table

log = logging.getLogger(__name__)


def export(
    table_name: TableName,
    output: Annotated[
        Path,
        Option("--output", "-o", metavar="OUT", help="A .h, .c or .py file; with --as, a folder."),
    ],
    form: Annotated[
        Form | None,
        Option("--as", help="Write a library for this ecosystem, with an example."),
    ] = None,
) -> None:
    """Write a table as a const C array, a MicroPython module to freeze, or a whole C library."""
    if form:
        files = export_library(load_table(table_name), form, output)
        log.info("wrote %s: %d files", output, len(files))
        return
    guard([output], [Path(table_name)])
    exporting.export(load_table(table_name), output)
    log.info("wrote %s", output)
