from sensorvet.channels.ecg.input import as_ecg
from sensorvet.channels.method import ChannelsMethod
from sensorvet.detection.streams import StreamDetector
from sensorvet.recordings.matching import with_columns
from sensorvet.recordings.signals import Signals


class ScreenMethod(ChannelsMethod):
    calibrated = False

    def accept(self, detector: StreamDetector, signals: Signals) -> Signals:
        """An ECG in any unit and at any rate, but with all the leads."""
        if detector.rate_hz:
            signals = as_ecg(with_columns(signals, self.table.sensors), detector.rate_hz)
        return super().accept(detector, signals)
