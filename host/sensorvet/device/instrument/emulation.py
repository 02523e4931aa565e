"""An emulated board, whose sensor plays a recording."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.detection.recording import Spectrum
from sensorvet.detection.registry import check_kind
from sensorvet.device import emulators
from sensorvet.device.emulators.playback import BUFFER_WORDS, MOST_CHANNELS, Playback, capacity_for
from sensorvet.device.instrument.adapter import adapter_for
from sensorvet.device.sensor import SAMPLE_NAMES, Sensor, sample_name
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.inspection import kind_of_file
from sensorvet.recordings.signals import Signals
from sensorvet.table.kinds import KINDS

Recording = Signals | Floats | Sequence[Spectrum]

SLOWEST_HZ, FASTEST_HZ = 0.01, 1e5

log = logging.getLogger(__name__)


def _kind_for(recording: Recording, asked: str | None) -> str | None:
    """None for signals that any detector of named channels may judge."""
    if not isinstance(recording, Signals | np.ndarray):
        return next(kind for kind in KINDS if not adapter_for(kind).takes_signals)
    if asked and not adapter_for(asked).takes_signals:
        raise InputError(f"a {asked} sensor plays {sample_name([asked])}s, not signals")
    return asked


def _kinds_for_channels(count: int) -> tuple[str, ...]:
    plain = (kind for kind in KINDS if kind not in SAMPLE_NAMES)
    return tuple(kind for kind in plain if count >= adapter_for(kind).fewest_channels)


def playback_of(
    source: str | Path | Recording,
    kind: str | None = None,
    options: ReadOptions | None = None,
    speed: float = 1.0,
) -> Playback:
    """The arguments are those of `emulate`."""
    check_kind(kind)
    options = options or ReadOptions()
    if isinstance(source, str | Path):
        kind = kind or kind_of_file(Path(source), options)
        recording = adapter_for(kind).read(Path(source), options)
    else:
        recording, kind = source, _kind_for(source, kind)
    adapter = adapter_for(kind)
    channels, readings = adapter.to_readings(recording)
    width = readings.shape[1]
    if len(channels) > MOST_CHANNELS or 2 * width > BUFFER_WORDS:
        raise InputError(f"an emulated sensor has at most {MOST_CHANNELS} channels; see --columns")
    kinds = (kind,) if kind else _kinds_for_channels(width)
    rate_hz = options.rate or (recording.rate_hz if isinstance(recording, Signals) else None)
    if not rate_hz:
        rate_hz = adapter.usual_rate_hz
        log.info("playing %g %ss a second; --rate settles it", rate_hz, sample_name(kinds))
    if not all(SLOWEST_HZ <= each <= FASTEST_HZ for each in (rate_hz, rate_hz * speed)):
        raise InputError(
            f"an emulated sensor gives {SLOWEST_HZ:g} to {FASTEST_HZ:,.0f} {sample_name(kinds)}s "
            f"a second, not {rate_hz * speed:g}; see --rate and --speed"
        )
    sensor = Sensor(kinds, round(rate_hz, 3), width, capacity_for(width), tuple(channels))
    return Playback(sensor, readings, speed)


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
