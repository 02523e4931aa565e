"""From a recording to the sensor of an emulated board."""

import logging
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from sensorvet.arrays import Floats, Words
from sensorvet.bis import words as sweep_words
from sensorvet.bis.reading import read_sweeps
from sensorvet.bis.sweep import Sweep
from sensorvet.device.emulators.playback import (
    BUFFER_WORDS,
    MOST_CHANNELS,
    Playback,
    capacity_for,
)
from sensorvet.device.sensor import Channel, Sensor
from sensorvet.eit.reading import read_frames
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_signals
from sensorvet.inspection import describe_file
from sensorvet.recordings.signals import Signals, as_signals
from sensorvet.table.fixed_point import input_exponent, to_readings
from sensorvet.table.kinds import KINDS

Recording = Signals | Floats | Sequence[Sweep]

# For a file that does not state its own.
USUAL_RATES_HZ = {"sweep": 2.0, "frame": 10.0, "sample": 100.0}
RATES_HZ = (0.01, 1e5)
# As in training, so that a table of this signal never has a coarser scale than the sensor.
HEADROOM = 4
# One signal is for the first two: it may be one lead of an ECG.
SIGNAL_KINDS = ("channels", "arma", "pca")

log = logging.getLogger(__name__)


def _read(path: Path, kind: str | None, options: ReadOptions) -> tuple[Recording, str | None]:
    holds = None if kind else describe_file(path, options)["holds"]
    if kind == "bis" or holds == "spectra":
        return read_sweeps(path, options), "bis"
    if kind == "eit" or holds == "EIT frames":
        return read_frames(path, options), "eit"
    return read_signals(path, options), kind


def _of_sweeps(sweeps: Sequence[Sweep]) -> tuple[list[Channel], Words]:
    ((points, count),) = Counter(len(each.frequency_hz) for each in sweeps).most_common(1)
    if count < len(sweeps):
        log.warning("playing only the %d sweeps that have %d points", count, points)
    sweeps = [each for each in sweeps if len(each.frequency_hz) == points]
    exponents = np.max([sweep_words.encode(each)[:2] for each in sweeps], axis=0).tolist()
    values = [[each.frequency_hz, each.impedance.real, each.impedance.imag] for each in sweeps]
    readings = to_readings(values, 10.0 ** -np.array([*exponents, exponents[1]])[:, None])
    channels = [Channel("frequency", "Hz", exponents[0]), Channel("impedance", "ohm", exponents[1])]
    return channels, readings.reshape(count, -1)


def _exponent(values: Floats) -> int:
    largest = float(np.abs(values).max(initial=0, where=np.isfinite(values)))
    return int(np.clip(-input_exponent(values, largest, HEADROOM), -30, 30))


def _of_signals(signals: Signals, kind: str | None) -> tuple[list[Channel], Words]:
    samples = signals.samples
    if kind == "eit":
        channels = [Channel("v", signals.units[0], _exponent(samples))]
    else:
        bare = [
            re.sub(rf"\s*[(\[]{re.escape(unit)}[)\]]$", "", name) or name
            for name, unit in zip(signals.names, signals.units, strict=True)
        ]
        names = signals.names if len(set(bare)) < len(bare) else bare
        channels = list(map(Channel, names, signals.units, map(_exponent, samples.T)))
    return channels, to_readings(samples, 10.0 ** -np.array([each.exponent for each in channels]))


def playback_of(
    source: str | Path | Recording,
    kind: str | None = None,
    options: ReadOptions | None = None,
    speed: float = 1.0,
) -> Playback:
    """The arguments are those of `emulate`."""
    if kind and kind not in KINDS:
        raise InputError(f"{kind} is none of {', '.join(KINDS)}")
    options = options or ReadOptions()
    if isinstance(source, str | Path):
        source, kind = _read(Path(source), kind, options)
    rate_hz = options.rate
    if isinstance(source, Signals | np.ndarray):
        if kind == "bis":
            raise InputError("a bis sensor plays sweeps, not signals")
        signals = as_signals(source)
        channels, readings = _of_signals(signals, kind)
        rate_hz = rate_hz or signals.rate_hz
    else:
        (channels, readings), kind = _of_sweeps(source), "bis"
    width = readings.shape[1]
    if len(channels) > MOST_CHANNELS or 2 * width > BUFFER_WORDS:
        raise InputError(f"an emulated sensor has at most {MOST_CHANNELS} channels; see --columns")
    kinds = (kind,) if kind else SIGNAL_KINDS if width > 1 else SIGNAL_KINDS[:2]
    sensor = Sensor(kinds, 1, width, capacity_for(width), tuple(channels))
    if not rate_hz:
        rate_hz = USUAL_RATES_HZ[sensor.unit]
        log.info("playing %g %ss a second; --rate settles it", rate_hz, sensor.unit)
    if not all(RATES_HZ[0] <= each <= RATES_HZ[1] for each in (rate_hz, rate_hz * speed)):
        raise InputError(
            f"an emulated sensor gives {RATES_HZ[0]:g} to {RATES_HZ[1]:,.0f} {sensor.unit}s "
            f"a second, not {rate_hz * speed:g}; see --rate and --speed"
        )
    return Playback(replace(sensor, rate_hz=round(rate_hz, 3)), readings, speed)
