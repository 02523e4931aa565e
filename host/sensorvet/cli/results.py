"""What `train` and `evaluate` do alike for every kind."""

import logging
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sensorvet.cli.console import print_json
from sensorvet.cli.options import Command, Json, Report, spreading
from sensorvet.cli.outputs import guard
from sensorvet.cli.reading_options import reads_files
from sensorvet.evaluation.output import print_parts, write_page
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.parts import parts_of
from sensorvet.recordings.names import listed
from sensorvet.recordings.signals import Signals
from sensorvet.reports.parts import Part
from sensorvet.table import Table

log = logging.getLogger(__name__)


def read_each(
    paths: Iterable[Path], reading: ReadOptions, read: Callable[[Path, ReadOptions], Signals]
) -> list[Signals]:
    """One recording for each file, or for each sheet of a workbook."""
    return [part.recording() for path in paths for part in parts_of(path, reading, read)]


def save(table: Table, output: Path) -> None:
    table.save(output)
    holds = f"for {listed(table.sensors)}" if table.sensors else f"classes {listed(table.labels)}"
    log.info("wrote %s: %d bytes, %s", output, len(table.data), holds)


@dataclass(frozen=True)
class Results:
    """Where an evaluation's figures go. The fields are options of the command."""

    as_json: Json = False
    report: Report = None

    def guard(self, inputs: Iterable[Path | None]) -> None:
        guard([self.report], inputs)

    def present(self, title: str, figures: Mapping[str, Any], parts: Iterable[Part]) -> None:
        parts = list(parts)
        if self.report:
            write_page(self.report, title, parts)
        if self.as_json:
            print_json(figures)
        else:
            print_parts(parts)


def evaluates(command: Command) -> Command:
    """Gives an `evaluate` command the options behind its parameters `results` and `reading`."""
    return reads_files(spreading("results", Results)(command))
