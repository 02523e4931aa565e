"""Which sensors a pca table may judge."""

from sensorvet.device.instrument.adapter import SensorAdapter


class PcaSensorAdapter(SensorAdapter):
    # A variable is judged by the others.
    fewest_channels = 2
