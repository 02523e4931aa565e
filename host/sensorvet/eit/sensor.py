"""Frames as the readings of a board's sensor, which has one channel for all voltages."""

from pathlib import Path

import numpy as np

from sensorvet.arrays import Floats, Words
from sensorvet.device.instrument.adapter import SensorAdapter, channel_for
from sensorvet.device.sensor import Channel
from sensorvet.eit.reading import read_frames
from sensorvet.formats.options import ReadOptions
from sensorvet.recordings.signals import Signals, as_signals
from sensorvet.table.fixed_point import to_readings


class EitSensorAdapter(SensorAdapter):
    usual_rate_hz = 10.0

    def read(self, path: Path, options: ReadOptions) -> Signals:
        return read_frames(path, options)

    def to_readings(self, recording: Signals | Floats) -> tuple[list[Channel], Words]:
        frames = as_signals(recording)
        channel = channel_for("v", frames.units[0], frames.samples)
        return [channel], to_readings(frames.samples, 10.0 ** -np.array([channel.exponent]))
