"""The released way to read a binary file."""

from pathlib import Path

from sensorvet.formats.binary.recognition import binary_offer
from sensorvet.formats.options import ReadOptions
from sensorvet.recordings.signals import Signals


def read(path: Path, options: ReadOptions) -> Signals | None:
    """Its usual channels; None for text and workbooks."""
    found = binary_offer(path, options)
    return found.pick(found.usual) if found else None
