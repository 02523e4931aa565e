"""`emulate`."""

import logging
import time
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sensorvet.cli.options import KeyFile
from sensorvet.cli.reading_options import reads_files
from sensorvet.device import emulators
from sensorvet.device.instrument import emulation
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.table.signing import load_key

log = logging.getLogger(__name__)


@reads_files
def emulate(
    reading: ReadOptions,
    board: Annotated[str, Argument(help=", ".join(emulators.SERVERS))] = "qemu:m0",
    keyed: Annotated[bool, Option("--keyed", help="Accept signed tables only.")] = False,
    key_file: KeyFile = None,
    sensor: Annotated[
        Path | None, Option(metavar="FILE", help="Give it a sensor that plays this in a loop.")
    ] = None,
    kind: Annotated[
        str | None, Option(help="The kind of table for the sensor; by the file if not given.")
    ] = None,
    speed: Annotated[float, Option(help="Play the file this many times as fast.")] = 1.0,
) -> None:
    """Serve an emulated board until interrupted, and print its port."""
    key = load_key(key_file) if keyed or key_file else None
    if not sensor and (kind or speed != 1 or reading != ReadOptions()):
        raise InputError("--kind, --speed and the options for reading files need --sensor")
    served = emulation.emulate(board, sensor, kind=kind, speed=speed, key=key, options=reading)
    with suppress(KeyboardInterrupt), served as url:
        print(url, flush=True)
        log.info("emulating %s; use --on %s, and Ctrl-C to stop", board, url)
        while True:
            time.sleep(3600)
