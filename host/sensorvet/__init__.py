"""Train, flash and verify the tables with which an instrument vets its own measurements."""

from sensorvet.errors import DeviceError, InputError, SensorvetError, TableError
from sensorvet.exporting import export
from sensorvet.kinds import Verdict
from sensorvet.link.client import Board
from sensorvet.link.port import PortOptions
from sensorvet.operations import (
    Checked,
    check,
    correct,
    flash,
    info,
    read,
    report,
    rollback,
    stream,
)
from sensorvet.readers.options import ReadOptions
from sensorvet.signals import Signals
from sensorvet.signing import load_key, sign
from sensorvet.table import Table, load_table
from sensorvet.targets import connect
from sensorvet.verification import Verification, verify
from sensorvet.version import __version__

__all__ = [
    "Board",
    "Checked",
    "DeviceError",
    "InputError",
    "PortOptions",
    "ReadOptions",
    "SensorvetError",
    "Signals",
    "Table",
    "TableError",
    "Verdict",
    "Verification",
    "__version__",
    "check",
    "connect",
    "correct",
    "export",
    "flash",
    "info",
    "load_key",
    "load_table",
    "read",
    "report",
    "rollback",
    "sign",
    "stream",
    "verify",
]
