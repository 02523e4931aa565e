"""The table file: its format, fixed-point conversion, known answers, signing and export."""

from sensorvet.table.container import MAGIC, pack
from sensorvet.table.format import Table, fingerprint, load_table, pack_halfwords, pack_words
from sensorvet.table.matrices import pack_matrices

__all__ = [
    "MAGIC",
    "Table",
    "fingerprint",
    "load_table",
    "pack",
    "pack_halfwords",
    "pack_matrices",
    "pack_words",
]
