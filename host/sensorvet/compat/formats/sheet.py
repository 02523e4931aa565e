"""The released `Sheet`, which opened a file by itself."""

from pathlib import Path
from typing import Self

from sensorvet.formats.opening import open_sheet
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.text import sheet


class Sheet(sheet.Sheet):
    @classmethod
    def open(cls, path: Path, options: ReadOptions | None = None) -> Self:
        return cls.of(path, open_sheet(path, options).page, options)
