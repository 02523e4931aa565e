"""The released way to a report on one recording."""

from collections.abc import Iterator, Sequence

from sensorvet.detection.recording import AnyRecording
from sensorvet.detection.verdict import Verdict
from sensorvet.reports.checks import study_of
from sensorvet.table import Table


def sections(
    name: str, table: Table, recording: AnyRecording, verdicts: Sequence[Verdict]
) -> Iterator[str]:
    """The body of the report on one recording."""
    return study_of([(name, table, recording, verdicts)]).sections()
