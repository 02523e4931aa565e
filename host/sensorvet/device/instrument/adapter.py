"""Between a detector's recordings and the readings of a board's sensor."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sensorvet.arrays import Floats, Words
from sensorvet.detection.detector import Detector
from sensorvet.detection.recording import Spectrum
from sensorvet.detection.registry import own_or_default
from sensorvet.detection.streams import HEADROOM
from sensorvet.detection.verdict import Verdict
from sensorvet.device.sensor import LARGEST_EXPONENT, Channel, Sensor
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_signals
from sensorvet.recordings.signals import Signals, as_signals
from sensorvet.table.fixed_point import input_exponent, to_readings


def channel_for(name: str, unit: str, values: Floats) -> Channel:
    """Scaled as in training, so that a table of these values is never coarser than the sensor."""
    largest = float(np.abs(values).max(initial=0, where=np.isfinite(values)))
    exponent = -input_exponent(values, largest, HEADROOM)
    return Channel(name, unit, int(np.clip(exponent, -LARGEST_EXPONENT, LARGEST_EXPONENT)))


class SensorAdapter:
    """For named channels, with one reading each in a sample.

    A detector that needs anything else has a subclass in its module `sensor`, as `bis` has
    `BisSensorAdapter`.
    """

    # Whether its recordings are `Signals` and arrays.
    takes_signals = True
    fewest_channels = 1
    # For playing a recording that does not state its own.
    usual_rate_hz = 100.0

    def read(self, path: Path, options: ReadOptions) -> Any:
        """A file as a recording, with no table to say what to look for."""
        return read_signals(path, options)

    def to_readings(self, recording: Any) -> tuple[list[Channel], Words]:
        """The channels of a sensor that plays it, and its readings with one row a sample."""
        signals = as_signals(recording)
        bare = [
            re.sub(rf"\s*[(\[]{re.escape(unit)}[)\]]$", "", name) or name
            for name, unit in zip(signals.names, signals.units, strict=True)
        ]
        names = signals.names if len(set(bare)) < len(bare) else bare
        channels = list(map(channel_for, names, signals.units, signals.samples.T))
        scales = 10.0 ** -np.array([channel.exponent for channel in channels])
        return channels, to_readings(signals.samples, scales)

    def to_recording(
        self, sensor: Sensor, values: Floats, port: str
    ) -> Signals | Sequence[Spectrum]:
        """Of the values that the sensor on this port gave, with one row a sample."""
        names, units = zip(*((each.name, each.unit) for each in sensor.columns), strict=True)
        return Signals.of(values, names, units, sensor.rate_hz, port)

    def verdict(
        self, sensor: Sensor, detector: Detector[Any], record: np.void, lacking: tuple[str, ...]
    ) -> Verdict:
        """Of one result of a board, whose sensor has no channel for the `lacking` inputs."""
        no_samples = Signals((), (), sensor.rate_hz, tuple, skipped=lacking)
        return next(detector.verdicts(no_samples, [np.array([record])]))


def adapter_for(kind: str | None) -> SensorAdapter:
    return own_or_default(kind, "sensor", SensorAdapter) if kind else SensorAdapter()


def adapter_of(sensor: Sensor) -> SensorAdapter:
    """That of the first of its kinds. Newer firmware may have only kinds that are unknown here."""
    return adapter_for(sensor.kinds[0] if sensor.kinds else None)
