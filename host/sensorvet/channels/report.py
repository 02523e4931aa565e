"""The signals around the worst window, and the scores of a recording that is longer than that."""

from collections.abc import Iterator, Sequence

from sensorvet.channels.detector import ChannelsDetector
from sensorvet.detection.verdict import Verdict
from sensorvet.recordings.signals import Signals
from sensorvet.reports.drawing import score_map
from sensorvet.reports.page import Picture, figure


def pictures(
    detector: ChannelsDetector, recording: Signals, verdicts: Sequence[Verdict]
) -> Iterator[Picture]:
    worst = max(verdicts, key=lambda each: (each.verdict == "fault", max(each.details["scores"])))
    yield detector.method.picture(recording, verdicts, worst)
    if len(verdicts) > detector.method.pictured_windows:
        score_map((drawn := figure(2.8)).subplots(), detector.table.sensors, verdicts, "window")
        yield drawn, "Each channel's score over the whole recording."
