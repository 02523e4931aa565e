"""The analog channels of a C3D file, as motion-capture systems save their force plates."""

import struct
from functools import partial
from pathlib import Path
from typing import Any

from sensorvet.errors import InputError
from sensorvet.formats.binary.isolation import failing_plainly, survives
from sensorvet.recordings.files import start_of, unpacked
from sensorvet.recordings.signals import Signals

# The second byte of a file. The first is the number of the block with the parameters.
C3D_KEY = 0x50
BLOCK_BYTES = 512
LAST_16_BIT_FRAME = 0xFFFF
# Well over what the library needs for a sound file. A damaged one may ask for any amount.
BASE_MEMORY = 64 << 20
MEMORY_PER_BYTE = 500


def is_c3d(start: bytes) -> bool:
    return start[1:2] == bytes([C3D_KEY]) and start[0] < 9


def _values(group: Any, name: str) -> Any:
    """Of a parameter; empty if its group lacks it."""
    return group.get(name, {}).get("value", ())


def _continued_values(group: Any, name: str) -> list[str]:
    """Past 255 channels, LABELS goes on in LABELS2, and so on."""
    return [value for more in ("", "2", "3") for value in _values(group, name + more)]


def _frame_number(halves: Any) -> int:
    return sum((int(half) & 0xFFFF) << 16 * place for place, half in enumerate(halves[:2]))


def _long_frame_count(parameters: Any) -> int | None:
    """The count of a long trial, for which the 16 bits of the header are too few."""
    trial = parameters.get("TRIAL", {})
    start = _frame_number(_values(trial, "ACTUAL_START_FIELD"))
    if end := _frame_number(_values(trial, "ACTUAL_END_FIELD")):
        return end - max(start, 1) + 1
    long_frames = _values(parameters["POINT"], "LONG_FRAMES")
    return int(long_frames[0]) if len(long_frames) else None


def read_c3d(path: Path) -> Signals:
    import ezc3d

    with failing_plainly(path, "C3D file"):
        first, last, data_block = struct.unpack_from("<6xHH6xH", start_of(path))
        size = unpacked(path).stat().st_size
        if size < max(min(data_block, 255) - 1, 2) * BLOCK_BYTES:
            raise InputError(f"{path}: the C3D file ends before its data; is it cut short?")
        load = partial(ezc3d.c3d, str(unpacked(path)))
        if not survives(load, BASE_MEMORY + MEMORY_PER_BYTE * size):
            raise InputError(f"{path}: not a readable C3D file; it is damaged or cut short")
        content = load()
        parameters, samples = content["parameters"], content["data"]["analogs"][0].T
        analog = parameters["ANALOG"]
        if not samples.size:
            raise InputError(f"{path}: has no analog channels")
        rate, width = float(analog["RATE"]["value"][0]), samples.shape[1]
        per_frame = len(samples) // content["data"]["points"].shape[-1]
        frames = _long_frame_count(parameters) if last == LAST_16_BIT_FRAME else last - first + 1
        labels, units = _continued_values(analog, "LABELS"), _continued_values(analog, "UNITS")
    count = frames * per_frame if frames and frames > 0 else len(samples)
    if len(samples) < count:
        raise InputError(f"{path}: holds {len(samples):,} of {count:,} samples; is it cut short?")
    names = [*labels, *map(str, range(len(labels) + 1, width + 1))][:width]
    return Signals.of(samples[:count], names, [*units, *[""] * width][:width], rate, str(path))
