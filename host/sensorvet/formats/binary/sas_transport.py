"""The numbers of a SAS transport file (XPORT version 5), the form in which NHANES is published."""

import struct
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.errors import InputError
from sensorvet.recordings.files import LARGEST_SPECTRA_FILE, open_input, read_input

RECORD = 80
NUMERIC = 1


def _header(name: str) -> bytes:
    return f"HEADER RECORD*******{name:8}HEADER RECORD!!!!!!!".encode()


def is_transport(path: Path) -> bool:
    with open_input(path, LARGEST_SPECTRA_FILE) as file:
        return file.read(RECORD).startswith(b"HEADER RECORD*******LIB")


class Transport:
    """Its one data set, with the parts of a `Sheet` that a reader of numbers needs."""

    def __init__(self, path: Path) -> None:
        self.path = path
        data = read_input(path, LARGEST_SPECTRA_FILE)
        if not data.startswith(_header("LIBRARY")):
            raise self.fail("only version 5 of the SAS transport format is read; export it as CSV")
        if data.count(_header("MEMBER")) > 1:
            raise self.fail("holds several data sets; export the one with the sweeps as CSV")
        try:
            # Two headers give the size of a variable's description, and how many follow.
            size, count = (
                int(data[3 * RECORD + 74 : 3 * RECORD + 78]),
                int(data[7 * RECORD + 54 : 7 * RECORD + 58]),
            )
            fields = [
                struct.unpack_from(">h2xh2x8s68xi", data, 8 * RECORD + size * n)
                for n in range(count)
            ]
        except (ValueError, struct.error):
            raise self.fail("the header of this SAS transport file is damaged") from None
        self.names = [name.decode("latin-1").strip() for _, _, name, _ in fields]
        self._fields = [(kind, length, offset) for kind, length, _, offset in fields]
        start = 8 * RECORD + -(-size * count // RECORD) * RECORD
        width = sum(length for _, length, _ in self._fields)
        inside = (length > 0 and 0 <= at <= width - length for _, length, at in self._fields)
        if not (fields and all(inside) and data.startswith(_header("OBS"), start)):
            raise self.fail("the header of this SAS transport file is damaged")
        body = data[start + RECORD :]
        rows, rest = divmod(len(body), width)
        # Blanks fill the last record.
        if len(body) % RECORD or body[len(body) - rest :].strip(b" "):
            raise self.fail(f"the file is cut short, after {rows:,} rows")
        self._rows = np.frombuffer(body, np.uint8, rows * width).reshape(rows, width)

    def fail(self, problem: str) -> InputError:
        return InputError(f"{self.path}: {problem}")

    def _column(self, column: int) -> Floats:
        kind, length, offset = self._fields[column]
        if kind != NUMERIC or length > 8:
            raise self.fail(f"column {self.names[column]} holds text, not numbers")
        cells = self._rows[:, offset : offset + length]
        # IBM's format: a sign, a power of 16 in excess 64, and a fraction.
        first, fraction = cells[:, 0].astype(int), cells[:, 1:] @ 256.0 ** -np.arange(1, length)
        values = np.where(first < 128, fraction, -fraction) * 16.0 ** (first % 128 - 64)
        # A missing value is a letter or a dot, followed by zeros.
        return np.where((fraction == 0) & (first % 128 != 0), np.nan, values)

    def numbers(self, columns: Sequence[int]) -> Floats:
        return np.column_stack([self._column(column) for column in columns])
