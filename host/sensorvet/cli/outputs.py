"""The check that every command makes of the files that it is to write."""

from collections.abc import Iterable
from pathlib import Path

from sensorvet.formats.binary.wfdb_records import wfdb_header
from sensorvet.recordings.files import check_output


def guard(outputs: Iterable[Path | None], inputs: Iterable[Path | None]) -> None:
    """Refuse, before any work, outputs that cannot be written or would replace an input."""
    taken = list(filter(None, inputs))
    for header in filter(None, map(wfdb_header, taken[:])):
        taken += [header.with_suffix(suffix) for suffix in (".hea", ".dat", ".mat", ".xyz")]
    for output in filter(None, outputs):
        check_output(output, taken)
        taken.append(output)
