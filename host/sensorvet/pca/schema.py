"""Written by tools/generate from schema/pca.toml."""

from sensorvet.errors import TableError
from sensorvet.table import Table

METHOD_FOLDERS = ["relations", "paper", "legacy/leave_out"]
KIND = 5
COLUMN_TAG = "COLS"


def method_of(table: Table) -> str:
    """Its folder, within the detector's."""
    if table.method == "default" and "COLS" in table.sections:
        return "relations"
    if table.method == "paper" and "COLS" not in table.sections:
        return "paper"
    if table.method == "default":
        return "legacy/leave_out"
    raise TableError("the table is of no method that this sensorvet has")
