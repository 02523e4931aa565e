"""sensorvet for MicroPython: the tables of the C core, and its bits. See docs/micropython.md."""

from sensorvet.modules import load
from sensorvet.status import FAULT, MISSING, OK, SATURATED, UNKNOWN, Error
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__all__ = ["FAULT", "MISSING", "OK", "SATURATED", "UNKNOWN", "Error", "Table", "detector"]
__version__ = "0.1.0"

# By kind, from 1. Each is a module with a class `Detector`.
KINDS = ("bis", "eit", "channels", "arma", "pca")


def detector(table: Table) -> "Any":
    """A fresh detector for the table. Only its own module is loaded."""
    if not 1 <= table.kind <= len(KINDS):
        raise Error(Error.UNSUPPORTED)
    # Every detector needs this, and there is most room to compile it now.
    load("fixed")
    return load(KINDS[table.kind - 1]).Detector(table)
