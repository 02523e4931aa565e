"""sensorvet for MicroPython: the tables of the C core, and its bits. See docs/micropython.md."""

from sensorvet.modules import install_aliases, load
from sensorvet.status import FAULT, MISSING, OK, SATURATED, UNKNOWN, Error
from sensorvet.table import Table
from sensorvet.version import __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

__all__ = [
    "FAULT",
    "MISSING",
    "OK",
    "SATURATED",
    "UNKNOWN",
    "Error",
    "Table",
    "__version__",
    "detector",
]

# By kind, from 1. Each is a folder with a class `Detector`.
# Generated from schema: kinds
KINDS = (
    "bis",
    "eit",
    "channels",
    "arma",
    "pca",
)
# End of generated text.

install_aliases(globals())


def detector(table: Table) -> "Any":
    """A fresh detector for the table. Only its own module is loaded."""
    if not 1 <= table.kind <= len(KINDS):
        raise Error(Error.UNSUPPORTED)
    # Every detector needs this, and there is most room to compile it now.
    load("arithmetic.fixed")
    try:
        return load(KINDS[table.kind - 1]).Detector(table)
    except ImportError:
        pass  # This detector, or its method, is not installed.
    raise Error(Error.UNSUPPORTED)
