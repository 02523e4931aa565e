"""Sciospec recordings: a folder of text files, one a frame, beside a .setUp file."""

import logging
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Complexes, Indices
from sensorvet.errors import InputError
from sensorvet.formats.vendors.voltages import frames_in_pieces
from sensorvet.recordings.files import read_input
from sensorvet.recordings.signals import Signals

NAME = "Sciospec"
# Lines of a frame's header, from 0.
RATE_LINE, MODE_LINE = 9, 13
SINGLE_ENDED = "1"

log = logging.getLogger(__name__)


class _Frame(NamedTuple):
    header: list[str]
    injections: list[tuple[int, ...]]
    # Against ground, at the first frequency: one row an injection.
    potentials: Complexes
    frequencies: int


def recognizes(start: bytes) -> bool:
    """A frame's file starts with the number of its header's lines, and a version."""
    return bool(re.match(rb"(\xef\xbb\xbf)?\d\d\s*\n\d+\s*\n", start))


def frame_files(path: Path) -> list[Path]:
    """Of a folder, of the folder of a .setUp file, or the one file. Empty for any other path."""
    if not path.is_dir() and path.suffix.lower() != ".setup":
        return [path]
    folder = path if path.is_dir() else path.parent
    found = [each for each in folder.iterdir() if each.suffix.lower() == ".eit" and each.is_file()]
    # By the length first, in case the numbers have no leading zeros.
    return sorted(found, key=lambda each: (len(each.name), each.name))


def _parse(path: Path) -> _Frame:
    lines = read_input(path).removeprefix(b"\xef\xbb\xbf").decode("latin-1").splitlines()
    try:
        header = [line.strip() for line in lines[: int(lines[0])]]
        rows = [line.split() for line in lines[len(header) :] if line.strip()]
        starts = [number for number, row in enumerate(rows) if len(row) == 2]
        injections = [tuple(map(int, rows[number])) for number in starts]
        potentials = np.array([rows[number + 1] for number in starts], float).view(complex)
        return _Frame(header, injections, potentials, starts[1] - starts[0] - 1)
    except (ValueError, IndexError):
        raise InputError(f"{path}: is not a whole Sciospec frame; is it cut short?") from None


def _require_single_ended(first: Path, header: list[str]) -> None:
    mode = header[MODE_LINE] if len(header) > MODE_LINE else SINGLE_ENDED
    for setup in first.parent.glob("*.[sS]et[uU]p"):
        if stated := re.search(rb"MeasureMode:\s*(\d+)", read_input(setup)):
            mode = stated[1].decode()
    if mode != SINGLE_ENDED:
        raise InputError(f"{first}: only MeasureMode 1, potentials against ground, can be read")


class Recording:
    """The instrument measures each channel against ground, so a caller may choose the pairs.

    Attributes:
        files: One a frame.
        injections: The two electrodes of each, numbered from 1.
        channels: How many potentials an injection has.
    """

    def __init__(self, path: Path) -> None:
        self.files = frame_files(path)
        if not self.files:
            raise InputError(
                f"{path}: found no .eit files, which hold a Sciospec recording's frames"
            )
        self._path, self._first = path, _parse(self.files[0])
        self.injections, self.channels = self._first.injections, self._first.potentials.shape[1]

    def _potentials(self, file: Path) -> Complexes:
        frame, shape = _parse(file), self._first.potentials.shape
        if frame.injections != self.injections or frame.potentials.shape != shape:
            raise InputError(
                f"{file}: has other injections than {self.files[0].name}; is it cut short?"
            )
        return frame.potentials

    def voltages(self, injection: Indices, plus: Indices, minus: Indices) -> Signals:
        """Frames of the differences between two channels in an injection, all numbered from 0."""
        first = self._first
        _require_single_ended(self.files[0], first.header)
        if first.frequencies > 1:
            log.info("%s: reading the first of its %d frequencies", self._path, first.frequencies)

        def differences(rows: slice) -> Complexes:
            frames = map(self._potentials, self.files[rows])
            return np.array([each[injection, plus] - each[injection, minus] for each in frames])

        rate = "".join(first.header[RATE_LINE : RATE_LINE + 1])
        rate_hz = float(rate) if re.fullmatch(r"\d+\.?\d*", rate) else None
        return frames_in_pieces(self._path, len(self.files), differences, rate_hz or None)
