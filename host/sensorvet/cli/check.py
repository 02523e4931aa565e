"""`check`."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from dataclasses import replace
from itertools import chain, groupby
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option

from sensorvet import operations
from sensorvet.cli.console import print_fields, print_json
from sensorvet.cli.options import Json, On, TableName, opens_ports, reads_files
from sensorvet.cli.results import guard
from sensorvet.detector import Detector, detector_for
from sensorvet.errors import InputError
from sensorvet.files import write_output
from sensorvet.kinds import Verdict
from sensorvet.link.port import PortOptions
from sensorvet.matching import listed
from sensorvet.progress import track
from sensorvet.readers.options import ReadOptions
from sensorvet.table import load_table
from sensorvet.targets import connect


class _Summary:
    """Of one file, in constant memory."""

    def __init__(self) -> None:
        self.all_ok = True
        self.labels = Counter[str]()
        self.sensors = Counter[str]()
        self.advice: dict[str, str] = {}

    def watch(self, verdicts: Iterable[Verdict]) -> Iterator[Verdict]:
        for verdict in verdicts:
            self.all_ok &= verdict.verdict == "ok"
            self.labels[verdict.label] += 1
            self.sensors.update(verdict.sensors)
            if "advice" in verdict.details:
                self.advice[verdict.label] = verdict.details["advice"]
            yield verdict

    def print(self) -> None:
        print(f"  in all: {', '.join(f'{n} {label}' for label, n in self.labels.most_common())}")
        if self.sensors:
            print(f"  named: {listed([f'{name} ({n})' for name, n in self.sensors.most_common()])}")
        for label, advice in self.advice.items():
            print(f"  {label}: {advice}")


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ",".join(value)
    return f"{value:.6g}" if isinstance(value, float) else str(value)


def _describe(verdict: Verdict, shown: Iterable[str]) -> str:
    given = [name for name in shown if verdict.details.get(name) not in (None, [])]
    details = [f"{name}={_text(verdict.details[name])}" for name in given]
    said = (
        [verdict.reason]
        if verdict.reason
        else [verdict.label, ", ".join(verdict.sensors), *details]
    )
    return " ".join([f"{verdict.verdict:7}", *filter(None, said)])


def _printed(detector: Detector[Any], unit: str, verdicts: Iterable[Verdict]) -> Iterator[Verdict]:
    """Prints verdicts as they pass. Neighbours with the same line share it."""
    for line, run in groupby(verdicts, lambda verdict: _describe(verdict, detector.shown)):
        first = None
        for verdict in run:
            first = verdict.index if first is None else first
            yield verdict
        span = first if first == verdict.index else f"{first}-{verdict.index}"
        print(f"  {unit} {span:<9} {line}")


@reads_files
@opens_ports
def check(
    table_name: TableName,
    files: Annotated[list[Path], Argument(metavar="FILE")],
    reading: ReadOptions,
    port: PortOptions,
    on: On = "twin",
    window: Annotated[int | None, Option(help="Frames or samples to pool for a verdict.")] = None,
    corrected: Annotated[
        Path | None, Option(metavar="OUT", help="Write the file with its faults repaired.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Judge recordings. The exit status is 0 only if every verdict is ok."""
    table = load_table(table_name)
    detector = detector_for(table)
    if corrected and len(files) > 1:
        raise InputError("--corrected takes one input file at a time")
    guard([corrected], [*files, Path(table_name), reading.frequencies])
    recordings = [operations.read(table, path, reading) for path in track(files, "reading")]
    repair = corrected and detector.corrected_file(recordings[0], files[0], corrected)
    unit = "window" if window and window > 1 and detector.unit == "frame" else detector.unit
    all_ok = True
    with nullcontext(on) if on == "twin" and not port.trace else connect(on, port) as target:
        for path, recording in zip(files, recordings, strict=True):
            summary = _Summary()
            verdicts = summary.watch(
                replace(verdict, details=verdict.details | detector.diagnose(recording, verdict))
                for verdict in operations.stream(table, recording, target, window=window)
            )
            if as_json:
                for verdict in verdicts:
                    print_json({"file": str(path), **verdict.as_dict()})
            else:
                # A board's refusal comes with the first verdict, and before any output.
                verdicts = chain([next(verdicts)], verdicts)
                print(path)
                conclusion = detector.conclude(_printed(detector, unit, verdicts))
                summary.print()
                print_fields(conclusion, "  ")
            all_ok &= summary.all_ok
    if corrected and repair:
        write_output(corrected, repair)
    raise Exit(0 if all_ok else 1)
