"""The choice between ulab, viper and plain integers."""

import uctypes

from sensorvet.modules import load
from sensorvet.status import Error
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sensorvet.arithmetic.vectors import Vectors

# The first that this firmware has is used. All give the same bits.
PATHS = ["ulab", "viper", "plain"]


def vectors_for(table: Table) -> "Vectors":
    for path in PATHS:
        # ulab loads 16 bits at a time, which a frozen table may not be aligned for.
        if path == "ulab" and uctypes.addressof(table.data) % 2:
            continue
        name = "vectors" if path == "plain" else "vectors_" + path
        try:
            if path == "ulab":
                # Its module needs the most room of all to compile, so first see that it can run.
                __import__("ulab")
            found: Vectors = load("arithmetic." + name).Vectors()
            return found
        except (ImportError, SyntaxError, ValueError):
            pass  # This firmware lacks it.
    raise Error(Error.UNSUPPORTED)
