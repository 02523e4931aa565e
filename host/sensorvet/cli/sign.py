"""`sign`."""

import logging
from pathlib import Path
from typing import Annotated

from typer import Option

from sensorvet.cli.options import KeyFile, Output, TableName
from sensorvet.cli.outputs import guard
from sensorvet.table import load_table, signing

log = logging.getLogger(__name__)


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
