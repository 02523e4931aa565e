"""`check`."""

from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from sensorvet import operations
from sensorvet.cli.console import print_json
from sensorvet.cli.options import Baud, Json, On, TableName, reads_files
from sensorvet.errors import InputError
from sensorvet.files import check_output, write_output
from sensorvet.kinds import Verdict, detector_for
from sensorvet.link.port import PortOptions
from sensorvet.progress import track
from sensorvet.readers.options import ReadOptions
from sensorvet.table import load_table
from sensorvet.targets import connect


def _print_verdicts(path: Path, unit: str, verdicts: Sequence[Verdict]) -> None:
    counts = Counter(verdict.label for verdict in verdicts)
    print(f"{path}: {', '.join(f'{count} {label}' for label, count in counts.most_common())}")
    for verdict in verdicts:
        numbers = [f"{k}={v:.6g}" for k, v in verdict.details.items() if isinstance(v, float)]
        said = [verdict.reason] if verdict.reason else [verdict.label, *verdict.sensors, *numbers]
        print(f"  {unit} {verdict.index:<3} {verdict.verdict:7}", *said)
    for label, advice in {v.label: v.details.get("advice") for v in verdicts}.items():
        if advice:
            print(f"  {label}: {advice}")


@reads_files
def check(
    table_name: TableName,
    files: Annotated[list[Path], Argument(metavar="FILE")],
    reading: ReadOptions,
    on: On = "twin",
    baud: Baud = PortOptions.baud,
    corrected: Annotated[
        Path | None, Option(metavar="OUT", help="Write the file with its faults repaired.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Judge recordings. The exit status is 0 only if every verdict is ok."""
    table = load_table(table_name)
    detector = detector_for(table)
    if corrected:
        if len(files) > 1:
            raise InputError("--corrected takes one input file at a time")
        check_output(corrected, [*files, Path(table_name), *filter(None, [reading.frequencies])])
    recordings = [operations.read(table, path, reading) for path in track(files, "reading")]
    all_ok = True
    with nullcontext(on) if on == "twin" else connect(on, PortOptions(baud)) as target:
        for path, recording in zip(files, recordings, strict=True):
            verdicts = [
                replace(verdict, details=verdict.details | detector.diagnose(recording, verdict))
                for verdict in track(operations.check(table, recording, target), path.name)
            ]
            all_ok &= all(verdict.verdict == "ok" for verdict in verdicts)
            if corrected:
                write_output(corrected, detector.corrected(table, recording, verdicts))
            if as_json:
                for verdict in verdicts:
                    print_json({"file": str(path), **verdict.as_dict()})
            else:
                _print_verdicts(path, detector.UNIT, verdicts)
    raise Exit(0 if all_ok else 1)
