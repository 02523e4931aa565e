"""Dräger PulmoVista .eit files."""

import logging
import re
import struct
from pathlib import Path

import numpy as np

from sensorvet.errors import InputError
from sensorvet.formats.vendors.voltages import frames_in_pieces, note_cut_frame
from sensorvet.recordings.files import unpacked
from sensorvet.recordings.signals import Signals

NAME = "Dräger .eit"
MARK = b"---Draeger EIT-Software"
# By format number.
FRAME_BYTES = {51: 5495, 31: 4112, 32: 3200}
CHECKED_FORMAT = 51
# A file starts with its format number, and the length of the header of text that follows.
START = struct.Struct("<iI")
# A frame starts with its time, and goes on with 208 voltages. Each has 8 bytes.
VOLTAGES = slice(8, 8 + 8 * 208)
# A frame of a .bin file, which holds images, has one of these sizes.
IMAGE_BYTES = (4358, 4382)

log = logging.getLogger(__name__)


def recognizes(start: bytes) -> bool:
    return MARK in start[START.size :]


def read(path: Path) -> Signals:
    """Frames of 16 electrodes with adjacent pairs, each drive pair's starting after it."""
    data = np.memmap(unpacked(path), np.uint8, "r")
    number, header_bytes = START.unpack_from(data.data)
    if number not in FRAME_BYTES:
        known = ", ".join(map(str, sorted(FRAME_BYTES)))
        raise InputError(f"{path}: is in Dräger's format {number}; those known are {known}")
    if number != CHECKED_FORMAT:
        log.warning("%s: the reader of Dräger's format %d is untested on real files", path, number)
    header, body = np.split(data[START.size :], [header_bytes])
    count, spare = divmod(len(body), size := FRAME_BYTES[number])
    frames = body[: count * size].reshape(count, size)
    stated = re.search(rb"Framerate \[Hz\]\s*:\s*(\d{1,4}(?:\.\d+)?)", bytes(header))
    rate_hz = float(stated[1]) if stated else None
    signals = frames_in_pieces(
        path, count, lambda rows: np.array(frames[rows, VOLTAGES]).view("<f8"), rate_hz or None
    )
    note_cut_frame(path, spare)
    return signals
