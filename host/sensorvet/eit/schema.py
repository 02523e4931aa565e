"""Written by tools/generate from schema/eit.toml."""

from sensorvet.table import Table

METHOD_FOLDERS = ["paper", "adaptive", "legacy/fixed_noise"]
KIND = 2
SETTINGS_TAG = "ADPT"


def method_of(table: Table) -> str:
    """Its folder, within the detector's."""
    if table.method == "paper":
        return "paper"
    if "ADPT" in table.sections:
        return "adaptive"
    return "legacy/fixed_noise"
