"""`train pca` and `evaluate pca`."""

from typing import Annotated

from typer import Option

from sensorvet import pca
from sensorvet.cli.options import MethodName, Output, Recordings, Seed
from sensorvet.cli.outputs import guard
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import Results, evaluates, save
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_recordings
from sensorvet.pca.evaluation import parts
from sensorvet.pca.training import VARIANCE


@reads_files
def train(
    files: Recordings,
    output: Output,
    reading: ReadOptions,
    method: MethodName = "default",
    variance: Annotated[
        float, Option(help="The share that the paper's components hold.")
    ] = VARIANCE,
    hidden: Annotated[int, Option(help="Hidden neurons in each of the paper's networks.")] = 1,
    seed: Seed = 0,
) -> None:
    """Make a table that finds and repairs bad values in rows of related variables."""
    guard([output], files)
    recordings = read_recordings(files, reading)
    save(pca.train(recordings, method, variance=variance, hidden=hidden, seed=seed), output)


@evaluates
def evaluate(
    files: Recordings,
    reading: ReadOptions,
    results: Results,
    method: MethodName = "default",
    seed: Seed = 0,
) -> None:
    """Train on the first third of each file, and count false alarms and synthetic faults found."""
    results.guard(files)
    figures = pca.evaluate(read_recordings(files, reading), method, seed=seed)
    results.present(f"pca, {method} method", figures, parts(figures))
