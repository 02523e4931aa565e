"""What the EIT readers share: real voltages from complex ones, and frames read in pieces."""

import logging
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from sensorvet.arrays import Complexes, Floats
from sensorvet.errors import InputError
from sensorvet.recordings.signals import Signals

CHUNK_FRAMES = 1024

log = logging.getLogger(__name__)


def common_phase(voltages: Complexes) -> float:
    """The phase that most voltages share, whatever their signs: the instrument's own delay."""
    usable = voltages[np.isfinite(voltages) & (voltages != 0)]
    return float(np.angle(np.exp(2j * np.angle(usable)).sum()) / 2)


def frames_in_pieces(
    path: Path,
    count: int,
    read: Callable[[slice], Floats | Complexes],
    rate_hz: float | None = None,
) -> Signals:
    """`read` gives some of the `count` frames, one a row. Of complex voltages this keeps the part
    that is in phase with most of them, and so their signs."""
    if not count:
        raise InputError(f"{path}: holds no whole frame")
    first = read(slice(CHUNK_FRAMES))
    turn = np.exp(-1j * common_phase(first.astype(complex))) if np.iscomplexobj(first) else 1

    def chunks() -> Iterator[Floats]:
        for start in range(0, count, CHUNK_FRAMES):
            piece = read(slice(start, start + CHUNK_FRAMES)) if start else first
            with np.errstate(invalid="ignore", over="ignore"):
                yield np.array((piece * turn).real, float)

    names = tuple(str(number + 1) for number in range(first.shape[1]))
    return Signals(names, ("",) * len(names), rate_hz, chunks, str(path), named=False)


def note_cut_frame(path: Path, spare_bytes: int) -> None:
    if spare_bytes:
        log.warning(
            "%s: leaving out its last %s bytes, which are no whole frame", path, spare_bytes
        )
