"""`train eit` and `evaluate eit`."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sensorvet import eit
from sensorvet.arrays import Floats
from sensorvet.cli.options import Json, MethodName, Output, Recordings, Report, Seed
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import guard, present, save, trial_parts
from sensorvet.eit.evaluation import Figures
from sensorvet.eit.training import ring_of
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.parts import parts_of
from sensorvet.recordings.folders import expand_inputs
from sensorvet.recordings.signals import Signals
from sensorvet.reports.parts import Grid, Part

Electrodes = Annotated[int | None, Option(help="8 to 32; by the recording if unsaid, or else 16.")]
Skip = Annotated[int, Option(min=0, help="Electrodes between the two of a pair: 0 is adjacent.")]
MeasureSkip = Annotated[
    int | None, Option(min=0, help="The same for a measuring pair, if it differs from --skip.")
]
Jacobian = Annotated[
    str | None, Option(metavar="FILE[:NAME]", help="Your sensitivity matrix, .mat or .npy.")
]


def _split(jacobian: str | None) -> tuple[Path | None, str | None]:
    """The file, and the variable in it."""
    if not jacobian or Path(jacobian).exists() or ":" not in jacobian:
        return Path(jacobian) if jacobian else None, None
    path, _, variable = jacobian.rpartition(":")
    return Path(path), variable


def _read(
    files: list[Path],
    reading: ReadOptions,
    ring: tuple[int | None, int, int | None],
    jacobian: str | None,
) -> tuple[list[Signals], Floats | None]:
    """`ring` is --electrodes, --skip and --measure-skip."""
    read = partial(eit.read_frames, electrodes=ring[0], skip=ring[1], measure_skip=ring[2])
    recordings = [
        part.recording() for path in expand_inputs(files) for part in parts_of(path, reading, read)
    ]
    path, variable = _split(jacobian)
    matrix = eit.read_jacobian(path, ring_of(recordings, *ring), variable) if path else None
    return recordings, matrix


def _field_parts(figures: Figures) -> Iterator[Part]:
    for title, spreads in (
        ("With no calibration", figures["uncalibrated"]),
        ("With a table trained on the recording before", figures["next_recording"]),
    ):
        rows = [
            (trial, *(f"{share:.1%}" for share in (each["median"], each["worst"], each["pooled"])))
            for trial, each in spreads.items()
        ]
        if rows:
            header = ("share of frames", "median recording", "worst recording", "all frames")
            yield Grid(f"{title}; fixed point, synthetic faults", [header, *rows])


@reads_files
def train(
    output: Output,
    reading: ReadOptions,
    files: Annotated[
        list[Path] | None, Argument(metavar="RECORDING", help="Known-good frames, if you have any.")
    ] = None,
    method: MethodName = "default",
    electrodes: Electrodes = None,
    skip: Skip = 0,
    measure_skip: MeasureSkip = None,
    half: Annotated[
        bool, Option("--half", help="For frames of one of each reciprocal pair.")
    ] = False,
    jacobian: Jacobian = None,
    seed: Seed = 0,
) -> None:
    """Make a table that finds bad EIT electrodes."""
    guard([output], [*(files or ()), _split(jacobian)[0]])
    recordings, matrix = _read(files or [], reading, (electrodes, skip, measure_skip), jacobian)
    save(
        eit.train(
            recordings,
            method,
            electrodes=electrodes,
            skip=skip,
            measure_skip=measure_skip,
            half=half,
            jacobian=matrix,
        ),
        output,
    )


@reads_files
def evaluate(
    files: Recordings,
    reading: ReadOptions,
    method: MethodName = "default",
    electrodes: Electrodes = None,
    skip: Skip = 0,
    measure_skip: MeasureSkip = None,
    jacobian: Jacobian = None,
    trials: Annotated[
        int, Option(min=1, help="Electrodes made bad in turn in each recording.")
    ] = 6,
    seed: Seed = 0,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Find synthetic faults: uncalibrated, after training on the recording before, and after
    training on a recording's first half."""
    guard([report], [*files, _split(jacobian)[0]])
    recordings, matrix = _read(files, reading, (electrodes, skip, measure_skip), jacobian)
    figures = eit.evaluate(
        recordings,
        method,
        electrodes=electrodes,
        skip=skip,
        measure_skip=measure_skip,
        jacobian=matrix,
        trials=trials,
        seed=seed,
    )
    present(
        f"eit, {method} method",
        figures,
        [*_field_parts(figures), *trial_parts(figures)],
        as_json,
        report,
    )
