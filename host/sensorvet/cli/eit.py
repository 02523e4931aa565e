"""`train eit` and `evaluate eit`."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from sensorvet import eit
from sensorvet.cli.options import MethodName, Output, Recordings, Seed
from sensorvet.cli.outputs import guard
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import Results, evaluates, read_each, save
from sensorvet.eit.evaluation import parts
from sensorvet.eit.training import ring_of
from sensorvet.formats.options import ReadOptions
from sensorvet.recordings.folders import expand_inputs
from sensorvet.recordings.signals import Signals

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
    files: list[Path], reading: ReadOptions, jacobian: str | None, **ring: Any
) -> tuple[list[Signals], dict[str, Any]]:
    """The recordings, and the keywords that describe their instrument to `train` or `evaluate`."""
    recordings = read_each(expand_inputs(files), reading, partial(eit.read_frames, **ring))
    path, variable = _split(jacobian)
    matrix = eit.read_jacobian(path, ring_of(recordings, **ring), variable) if path else None
    return recordings, {**ring, "jacobian": matrix}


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
    recordings, instrument = _read(
        files or [], reading, jacobian, electrodes=electrodes, skip=skip, measure_skip=measure_skip
    )
    save(eit.train(recordings, method, half=half, **instrument), output)


@evaluates
def evaluate(
    files: Recordings,
    reading: ReadOptions,
    results: Results,
    method: MethodName = "default",
    electrodes: Electrodes = None,
    skip: Skip = 0,
    measure_skip: MeasureSkip = None,
    jacobian: Jacobian = None,
    trials: Annotated[
        int, Option(min=1, help="Electrodes made bad in turn in each recording.")
    ] = 6,
    seed: Seed = 0,
) -> None:
    """Find synthetic faults: uncalibrated, after training on the recording before, and after
    training on a recording's first half."""
    results.guard([*files, _split(jacobian)[0]])
    recordings, instrument = _read(
        files, reading, jacobian, electrodes=electrodes, skip=skip, measure_skip=measure_skip
    )
    figures = eit.evaluate(recordings, method, trials=trials, seed=seed, **instrument)
    results.present(f"eit, {method} method", figures, parts(figures))
