"""Exports that bury their impedance table among other things."""

from itertools import dropwhile, islice, takewhile
from pathlib import Path

from sensorvet.errors import InputError
from sensorvet.readers.cells import Row, is_number, is_workbook, read_lines, split_lines
from sensorvet.readers.sheet import Sheet


def _gamry(path: Path, rows: list[Row]) -> list[Row]:
    """The rows of a table are indented by one tab, and ZCURVE is one table of several."""
    curve = islice(dropwhile(lambda row: row[1][0] != "ZCURVE", rows), 1, None)
    if not (table := list(takewhile(lambda row: not row[1][0], curve))):
        raise InputError(f"{path}: this Gamry file has no ZCURVE table")
    return table


def _keysight(path: Path, rows: list[Row]) -> list[Row]:
    """Trace A is listed in full, and then trace B."""
    if not any("IMPEDANCE MAG PHASE (DEG)" in cells[0] for _, cells in rows):
        raise InputError(f"{path}: only 4294A exports of magnitude and phase in degrees are read")
    data = [row for row in rows if len(row[1]) > 1 and is_number(row[1][0])]
    magnitudes, phases = data[: len(data) // 2], data[len(data) // 2 :]
    if [cells[0] for _, cells in magnitudes] != [cells[0] for _, cells in phases]:
        raise InputError(f"{path}: traces A and B do not list the same frequencies")
    joined = [(line, [*a[:2], b[1]]) for (line, a), (_, b) in zip(magnitudes, phases, strict=True)]
    return [(0, ["frequency (Hz)", "magnitude (ohm)", "phase (deg)"]), *joined]


def open_impedance_sheet(path: Path) -> Sheet:
    first_line = "" if is_workbook(path) else next(read_lines(path), (0, ""))[1]
    for signature, extract in (("EXPLAIN", _gamry), ("4294A", _keysight)):
        if first_line.lstrip('"').startswith(signature):
            return Sheet(path, extract(path, list(split_lines(read_lines(path), "\t"))).copy, "\t")
    return Sheet.open(path)
