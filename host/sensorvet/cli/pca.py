"""`train pca` and `evaluate pca`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

from typer import Option

from sensorvet import pca
from sensorvet.cli.options import Json, MethodName, Output, Recordings, Report, Seed
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import guard, present, save
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_recordings
from sensorvet.pca.evaluation import Protocol, Rates
from sensorvet.pca.training import VARIANCE
from sensorvet.reports.parts import Grid, percent

FIGURES = (
    "alarms",
    "float_alarms",
    "changed",
    "found",
    "named",
    "float_named",
    "repaired",
    "repair_error",
)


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


def _grid(title: str, rates: Mapping[str, Rates]) -> Grid:
    figures = [name for name in FIGURES if any(name in each for each in rates.values())]
    rows = [
        (name, each.get("rows", ""), *(percent(each.get(figure)) for figure in figures))
        for name, each in rates.items()
    ]
    return Grid(title, [("", "rows", *(figure.replace("_", " ") for figure in figures)), *rows])


def _protocol_grid(title: str, protocol: Protocol) -> Grid:
    summary = {"median": protocol["median"], "mean": protocol["mean"], "worst": protocol["worst"]}
    each = {Path(name).name: rates for name, rates in protocol["recordings"].items()}
    return _grid(title, summary | each if len(each) > 1 else each)


@reads_files
def evaluate(
    files: Recordings,
    reading: ReadOptions,
    method: MethodName = "default",
    seed: Seed = 0,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Train on the first third of each file, and count false alarms and synthetic faults found."""
    guard([report], files)
    figures = pca.evaluate(read_recordings(files, reading), method, seed=seed)
    parts = []
    if later := figures.get("first_third"):
        title = "Trained on the first third, tested on the rest; synthetic faults of +30%"
        parts.append(_protocol_grid(title, later))
    if untrained := figures.get("builtin"):
        parts.append(_protocol_grid("builtin:cpet; synthetic faults of +10%", untrained))
    title = "Trained and tested on alternate blocks of 30 rows; synthetic faults of +30%"
    parts.append(_grid(title, figures["pooled"]))
    present(f"pca, {method} method", figures, parts, as_json, report)
