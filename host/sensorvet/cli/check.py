"""`check`."""

import logging
import sys
from collections.abc import Iterable
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from typing import Annotated, Any

from typer import Argument, Exit, Option

from sensorvet.cli.judging import Judge, read_parts
from sensorvet.cli.options import Json, On, Report, TableName
from sensorvet.cli.outputs import guard
from sensorvet.cli.port_options import opens_ports
from sensorvet.cli.reading_options import reads_files
from sensorvet.detection.detector import Detector
from sensorvet.detection.registry import detector_for
from sensorvet.device.link.port import PortOptions
from sensorvet.device.targets import Target, connect
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.parts import Part
from sensorvet.progress import track
from sensorvet.recordings.files import write_output
from sensorvet.recordings.folders import expand_inputs
from sensorvet.reports.acceptance import Acceptance
from sensorvet.reports.tally import outcome
from sensorvet.reports.verdict_csv import VerdictCsv
from sensorvet.table import load_table

STANDARD_OUTPUT = Path("-")

log = logging.getLogger(__name__)


def _repaired(
    parts: Iterable[Part[Any]], detector: Detector[Any], output: Path
) -> tuple[Part[Any], bytes]:
    part, *others = parts
    if others:
        raise InputError(
            f"{part.path}: --corrected takes one sheet at a time; name it with --sheet"
        )
    return part, detector.corrected_file(part.recording(), part.path, output)


@reads_files
@opens_ports
def check(
    table_name: TableName,
    files: Annotated[
        list[Path], Argument(metavar="FILE", help="A recording, a folder, or - for standard input.")
    ],
    reading: ReadOptions,
    port: PortOptions,
    on: On = "twin",
    window: Annotated[int | None, Option(help="Frames or samples to pool for a verdict.")] = None,
    accept: Annotated[
        str | None,
        Option(
            metavar="LEVEL",
            help="The worst level that still passes, such as warning, correctable or acceptable; "
            "or labels, with commas between.",
        ),
    ] = None,
    corrected: Annotated[
        Path | None, Option(metavar="OUT", help="Write the file with its faults repaired.")
    ] = None,
    summary: Annotated[bool, Option("--summary", help="Print one line a file.")] = False,
    csv: Annotated[
        Path | None, Option(metavar="OUT", help="Also write one row a verdict; - prints them.")
    ] = None,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Judge recordings. The exit status is 0 if all pass, 1 if not, and 2 if one cannot be read."""
    table = load_table(table_name)
    detector, acceptance = detector_for(table), Acceptance.parse(accept, table)
    detector.check_window(window)
    paths, prints_csv = expand_inputs(files), csv == STANDARD_OUTPUT
    if corrected and len(paths) > 1:
        raise InputError("--corrected takes one input file at a time")
    if prints_csv and (as_json or summary):
        raise InputError("--csv - takes standard output for itself; name a file, or drop the other")
    outputs = [corrected, report, None if prints_csv else csv]
    guard(outputs, [*paths, Path(table_name), reading.frequencies])
    verbose = not summary and not prints_csv
    # A progress bar would be torn by lines printed on the same terminal.
    shows_progress = prints_csv or not sys.stdout.isatty()
    parts: Iterable[Part[Any]] = read_parts(
        track(paths, "checking") if shows_progress else paths, reading, detector
    )
    repair = None
    if corrected:
        part, repair = _repaired(parts, detector, corrected)
        parts = [part]

    with ExitStack() as stack:

        @cache
        def target() -> Target:
            return on if on == "twin" and not port.trace else stack.enter_context(connect(on, port))

        run = Judge(detector, target, window, acceptance, as_json, summary, verbose)
        if csv:
            run.csv = VerdictCsv(table.sensors, stack.enter_context(TemporaryFile("w+")))
        if report:
            # Importing matplotlib takes longer than most checks do.
            from sensorvet.reports.checks import Study

            run.study = Study()
        tallies = [run.judge(part) for part in parts]
        csv_bytes = run.csv.to_csv() if run.csv else b""

    # With nothing judged, the outputs of an earlier run are left as they are.
    if any(tally.units for tally in tallies):
        if corrected and repair and not tallies[0].error:
            write_output(corrected, repair)
        if prints_csv:
            sys.stdout.buffer.write(csv_bytes)
        elif csv:
            write_output(csv, csv_bytes)
        if report and run.study:
            run.study.save(report, "sensorvet check")
    unreadable = any(tally.error for tally in tallies)
    if len(tallies) > 1 and (unreadable or not as_json):
        sys.stdout.flush()
        log.info("%s", outcome(tallies))
    if unreadable:
        raise Exit(InputError.exit_status)
    raise Exit(0 if all(tally.passed for tally in tallies) else 1)
