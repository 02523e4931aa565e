"""The table file: its format, fixed-point conversion, known answers, signing and export."""

from sensorvet.table.format import (
    FORMAT,
    HEADER,
    LARGEST_TABLE,
    MAGIC,
    SECTION_HEADER,
    Table,
    fingerprint,
    load_table,
    pack,
    pack_halfwords,
    pack_matrices,
    pack_words,
)

__all__ = [
    "FORMAT",
    "HEADER",
    "LARGEST_TABLE",
    "MAGIC",
    "SECTION_HEADER",
    "Table",
    "fingerprint",
    "load_table",
    "pack",
    "pack_halfwords",
    "pack_matrices",
    "pack_words",
]
