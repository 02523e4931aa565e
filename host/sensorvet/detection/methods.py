"""A detector's methods. Each has a folder of the same name in the C, the mirror and the host."""

from importlib import import_module
from pathlib import PurePosixPath
from typing import Any

from sensorvet.table import Table


class DetectorMethod:
    """What differs between the methods of one detector, for one table.

    Each detector extends this in its module `method`, by what it asks of all its methods.
    """

    def __init__(self, table: Table) -> None:
        self.table = table

    def describe(self) -> dict[str, Any]:
        """What a user may want to know of this method's coefficients."""
        return {}


def folder_of(table: Table) -> PurePosixPath:
    """That of the table's method, within its detector's. Its last part is the method's name."""
    return PurePosixPath(import_module(f"sensorvet.{table.kind}.schema").method_of(table))


def folders_of(kind: str) -> list[PurePosixPath]:
    return list(map(PurePosixPath, import_module(f"sensorvet.{kind}.schema").METHOD_FOLDERS))


def method_for(table: Table) -> Any:
    """The folder `fixed_noise` has its class `FixedNoiseMethod` in its module `method`."""
    folder = folder_of(table)
    module = import_module(".".join(["sensorvet", table.kind, *folder.parts, "method"]))
    return getattr(module, f"{folder.name.title().replace('_', '')}Method")(table)
