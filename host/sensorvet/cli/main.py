"""The `sensorvet` command."""

import gc
import signal
from importlib import import_module
from typing import Annotated

from typer import Exit, Option, Typer

from sensorvet.cli import console, flashing
from sensorvet.cli.check import check
from sensorvet.cli.demo import demo
from sensorvet.cli.emulate import emulate
from sensorvet.cli.export import export
from sensorvet.cli.info import info
from sensorvet.cli.monitor import monitor
from sensorvet.cli.ports import ports
from sensorvet.cli.record import record
from sensorvet.cli.sign import sign
from sensorvet.cli.verify import verify
from sensorvet.table.kinds import KINDS
from sensorvet.version import __version__

PER_KIND = {
    "train": "Train a table from recordings.",
    "evaluate": "Measure held-out accuracy, float beside fixed point.",
}

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"sensorvet {__version__}")
        raise Exit


@app.callback()
def _root(version: Annotated[bool, Option("--version", callback=_print_version)] = False) -> None:
    """Train, flash and verify the tables with which an instrument vets its own measurements."""


for command in (
    demo,
    check,
    ports,
    record,
    flashing.flash,
    monitor,
    flashing.rollback,
    flashing.erase,
    verify,
    info,
    export,
    sign,
    emulate,
):
    app.command()(command)
for name, summary in PER_KIND.items():
    group = Typer(help=summary, no_args_is_help=True)
    for kind in KINDS:
        group.command(kind)(getattr(import_module(f"sensorvet.cli.{kind}"), name))
    app.add_typer(group, name=name)


def main() -> None:
    # The modules live as long as the process, so the collector need not walk them again.
    gc.freeze()
    console.set_up()
    # Unwinding stops any emulator that this command started.
    for stop in {signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)}:
        signal.signal(stop, signal.default_int_handler)
    with console.plain_errors():
        app(prog_name="sensorvet")
