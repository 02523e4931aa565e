"""Swisstom and Sentec .eit files, of versions 3 and 4."""

import struct
from pathlib import Path

import numpy as np

from sensorvet.arrays import Complexes
from sensorvet.errors import InputError
from sensorvet.formats.vendors.voltages import frames_in_pieces, note_cut_frame
from sensorvet.recordings.files import unpacked
from sensorvet.recordings.signals import Signals

NAME = "Swisstom .eit"
ELECTRODES, USUAL_SKIP = 32, 4
VERSION_3, VERSION_4 = b"\0\0\0\3", b"\4\0\0\0"
HEADER_3_BYTES = 2264
# In a header of version 4.
SKIP_AT, ELECTRODES_AT = 2444, 2448
# In a frame: 1,024 pairs of int32, after the contact impedances.
VOLTAGES_AT, VOLTAGE_BYTES = 328, 8192


def recognizes(start: bytes) -> bool:
    """Other versions too, so that they get a message of their own."""
    return start[:4] in (
        bytes(order) for n in range(2, 6) for order in ([0, 0, 0, n], [n, 0, 0, 0])
    )


def _records(path: Path, data: memoryview, at: int, head: struct.Struct) -> list[tuple[int, int]]:
    """Each frame's time in ms, and where its voltages are. A head is a time, any type, a length."""
    found = []
    while at + head.size <= len(data):
        time, *kind, length = head.unpack_from(data, at)
        if at + head.size + length > len(data):
            break
        if not any(kind):
            if length < VOLTAGES_AT + VOLTAGE_BYTES:
                raise InputError(f"{path}: the frame at byte {at:,} is too short for 32 electrodes")
            found.append((time, at + head.size + VOLTAGES_AT))
        at += head.size + length
    note_cut_frame(path, len(data) - at if found else 0)
    return found


def _stated_skip(path: Path, data: memoryview) -> int:
    if len(data) < ELECTRODES_AT + 2:
        raise InputError(f"{path}: ends within its header")
    skip, electrodes = (struct.unpack_from("<h", data, at)[0] for at in (SKIP_AT, ELECTRODES_AT))
    if electrodes != ELECTRODES or not 0 <= skip < electrodes // 2:
        raise InputError(
            f"{path}: its header gives {electrodes} electrodes and skip {skip}; "
            "only 32 electrodes with a skip up to 15 are known"
        )
    return int(skip)


def read(path: Path) -> tuple[Signals, int | None]:
    """Frames that list all measuring pairs from pair 0; and the skip, which version 3 lacks."""
    data, skip = np.memmap(unpacked(path), np.uint8, "r").data, None
    if data[:4] == VERSION_3:
        records = _records(path, data, HEADER_3_BYTES, struct.Struct(">qI"))
    elif data[:4] == VERSION_4:
        skip = _stated_skip(path, data)
        records = _records(path, data, struct.unpack_from("<I", data, 4)[0], struct.Struct("<qiI"))
    else:
        raise InputError(f"{path}: is a Swisstom file of a version other than 3 or 4")

    def voltages(rows: slice) -> Complexes:
        parts = [np.frombuffer(data, "<i4", VOLTAGE_BYTES // 4, at) for _, at in records[rows]]
        return np.array(parts, float).view(complex)

    span_ms = records[-1][0] - records[0][0] if records else 0
    rate = round(1000 * (len(records) - 1) / span_ms, 2) if span_ms > 0 else None
    return frames_in_pieces(path, len(records), voltages, rate), skip
