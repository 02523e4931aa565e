"""The functions behind `record`, `monitor` and `emulate`."""

import logging
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.bis.sweep import Sweep, sweeps
from sensorvet.detection.verdict import Verdict
from sensorvet.device import emulators
from sensorvet.device.link.client import Board
from sensorvet.device.link.instrument import read_sensor
from sensorvet.device.monitoring import Monitor
from sensorvet.device.recording import stream_readings
from sensorvet.device.sensor import Sensor
from sensorvet.device.targets import Target, connect
from sensorvet.errors import DeviceError, InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.instrument.csv_file import CsvFile, check_name
from sensorvet.instrument.playing import Recording, playback_of
from sensorvet.recordings.signals import Signals
from sensorvet.table import Table

log = logging.getLogger(__name__)


class Recorded(NamedTuple):
    """What `record_to_file` saved. `samples` includes the `lost` ones, whose rows are empty."""

    sensor: Sensor
    samples: int = 0
    lost: int = 0
    gaps: int = 0


def _check_count(count: int | None) -> None:
    if count is not None and count < 1:
        raise InputError("--count is at least 1")


def _record(
    board: Board,
    sensor: Sensor,
    count: int | None,
    keep: Callable[[Floats], None],
    on_progress: Callable[[Recorded], None] | None,
) -> Recorded:
    done, in_gap = Recorded(sensor), False
    with suppress(KeyboardInterrupt):
        for values, lost in stream_readings(board, sensor, count):
            keep(values)
            if lost and not done.gaps:
                log.warning("%s: a gap at %s %d", board.port, sensor.unit, done.samples)
            done = Recorded(
                sensor,
                done.samples + len(values),
                done.lost + lost * len(values),
                done.gaps + (lost and not in_gap),
            )
            in_gap = lost
            if on_progress:
                on_progress(done)
    if done.lost:
        log.warning(
            "%s: %d of %d %ss were lost, in %d gap(s), and stand as missing readings",
            *(board.port, done.lost, done.samples, sensor.unit, done.gaps),
        )
    return done


def _as_sweeps(values: Floats, port: str) -> list[Sweep]:
    frequency, r, x = values.reshape(len(values), 3, -1).transpose(1, 0, 2)
    if not (known := np.isfinite(frequency).all(axis=1)).any():
        raise DeviceError(f"{port} gave no sweep with its frequencies")
    frequency[~known] = frequency[known][0]
    impedance = np.stack([r, x], axis=-1).view(complex)[..., 0]
    return [sweeps(*each)[0] for each in zip(frequency, impedance, strict=True)]


def record(on: Target, count: int | None = None) -> Signals | list[Sweep]:
    """Read a board's own sensor, in its units, as a recording for `train` and `check`.

    Args:
        on: the board.
        count: of samples, frames or sweeps. Ctrl-C ends early and keeps what has come; with None
            nothing else ends it. Those that the link lost count too: they are NaN, with a warning.
    """
    _check_count(count)
    chunks: list[Floats] = []
    with connect(on) as board:
        sensor = read_sensor(board)
        _record(board, sensor, count, chunks.append, None)
    if not chunks:
        raise DeviceError(f"{board.port} had given no {sensor.unit} yet")
    if sensor.unit == "sweep":
        return _as_sweeps(np.concatenate(chunks), board.port)
    names, units = zip(*((each.name, each.unit) for each in sensor.columns), strict=True)
    return Signals.of(np.concatenate(chunks), names, units, sensor.rate_hz, board.port)


def record_to_file(
    on: Target,
    path: str | Path,
    count: int | None = None,
    on_progress: Callable[[Recorded], None] | None = None,
) -> Recorded:
    """Like `record`, but writes CSV as the readings come, in constant memory.

    Args:
        on: the board.
        path: keeps what was recorded if the link fails. It is left alone if nothing was.
        count: as for `record`.
        on_progress: is called with the totals after each write.
    """
    _check_count(count)
    check_name(Path(path))
    with connect(on) as board:
        sensor = read_sensor(board)
        with closing(CsvFile(Path(path), sensor)) as file:
            try:
                return _record(board, sensor, count, file.append, on_progress)
            except DeviceError:
                if file.count:
                    log.info("%s keeps the %d %ss so far", path, file.count, sensor.unit)
                raise


def monitor(on: Target, count: int | None = None, table: Table | None = None) -> Iterator[Verdict]:
    """Yield the verdicts that a board makes of its own sensor, from the first iteration on.

    A verdict that follows a gap has `lost_verdicts` or `lost_samples` in its details.

    Args:
        on: the board. If it is an open one, it may be flashed between two verdicts.
        count: of verdicts; None for no end.
        table: the one that the board runs, which is otherwise read from the board.
    """
    _check_count(count)
    with connect(on) as board:
        yield from islice(Monitor(board, table), count)


@contextmanager
def emulate(
    board: str = "twin",
    sensor: str | Path | Recording | None = None,
    *,
    kind: str | None = None,
    speed: float = 1.0,
    key: bytes | None = None,
    options: ReadOptions | None = None,
) -> Iterator[str]:
    """Run an emulated board with an empty store, and give the URL of its port.

    Args:
        board: twin, qemu:m0, qemu:m4, qemu:rv32 or micropython.
        sensor: a file or a recording, which the board's sensor plays in a loop.
        kind: of the tables that may judge it. If None, sweeps are for bis, a file of frames is for
            eit, and other signals are for channels, arma or pca.
        speed: plays it this many times as fast as its rate.
        key: makes the board accept signed tables only.
        options: say how to read the file; `rate` also applies to a recording.
    """
    playback = None if sensor is None else playback_of(sensor, kind, options, speed)
    with emulators.serve(board, key, playback) as url:
        yield url
