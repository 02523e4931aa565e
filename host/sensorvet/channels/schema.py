"""Written by tools/generate from schema/channels.toml."""

from sensorvet.table import Table

METHOD_FOLDERS = ["paper", "calibrated", "ecg", "screen"]
KIND = 3
ROWS_TAG = "ROWS"
ECG_TAG = "ECGP"


def method_of(table: Table) -> str:
    """Its folder, within the detector's."""
    if table.method == "paper":
        return "paper"
    if "ROWS" in table.sections:
        return "calibrated"
    if "ECGP" in table.sections:
        return "ecg"
    return "screen"
