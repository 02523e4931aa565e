"""Written by tools/generate from schema/bis.toml."""

from sensorvet.errors import TableError
from sensorvet.table import Table

METHOD_FOLDERS = ["fit", "paper", "legacy/tail"]
KIND = 1
TOLERANCES_TAG = "COLE"


def method_of(table: Table) -> str:
    """Its folder, within the detector's."""
    if table.method == "default" and "COLE" in table.sections:
        return "fit"
    if table.method == "paper" and "COLE" not in table.sections:
        return "paper"
    if table.method == "default":
        return "legacy/tail"
    raise TableError("the table is of no method that this sensorvet has")
