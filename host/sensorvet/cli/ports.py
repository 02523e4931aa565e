"""`ports`."""

import logging
from dataclasses import asdict
from typing import Annotated

from typer import Exit, Option

from sensorvet.cli.console import print_json
from sensorvet.cli.options import Json
from sensorvet.cli.port_options import opens_ports
from sensorvet.device.link.port import PortOptions
from sensorvet.device.ports import PortInfo
from sensorvet.device.ports import ports as list_ports
from sensorvet.errors import DeviceError

log = logging.getLogger(__name__)


def _line(info: PortInfo) -> str:
    answer = info.error
    if board := info.identity:
        answer = f"sensorvet {board.firmware} on {board.board}{', keyed' if board.keyed else ''}"
    parts = (info.port, info.usb_id, info.description, info.serial_number, answer)
    return "  ".join(filter(None, parts))


@opens_ports
def ports(
    port: PortOptions,
    probe: Annotated[
        list[str] | None,
        Option(
            "--probe",
            "--on",
            metavar="PORT",
            help="Open this port, which resets many boards, and ask what it is. May be repeated.",
        ),
    ] = None,
    as_json: Json = False,
) -> None:
    """List the serial ports. None is opened unless --probe names it."""
    if not (found := list_ports(probe or (), port)):
        log.info("found no serial port; `sensorvet emulate` serves a board without one")
    for info in found:
        if as_json:
            print_json(asdict(info))
        else:
            print(_line(info))
    raise Exit(DeviceError.exit_status if any(info.error for info in found) else 0)
