"""Released ways into a table's sections, from `bis.quantizer`."""

from sensorvet.bis.fit.tolerances import Tolerances
from sensorvet.bis.schema import Limits, method_of
from sensorvet.table import Table

TOP_HZ_WORD = Limits.position("log2_top_hz")


def tolerances_of(table: Table) -> Tolerances | None:
    """What the table's COLE section holds, if it has one."""
    return Tolerances.read(table) if method_of(table) == "fit" else None
