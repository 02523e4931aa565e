"""`train bis` and `evaluate bis`."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from sensorvet import bis
from sensorvet.bis.paper_tree import Scheme
from sensorvet.cli.console import print_grid, print_json
from sensorvet.cli.options import Json, MethodName, Output, Seed, reads_files
from sensorvet.files import check_output
from sensorvet.readers.options import ReadOptions

Folders = Annotated[
    list[Path], Argument(metavar="FOLDER", help="One subfolder a class, one file a series.")
]
Features = Annotated[int | None, Option(help="Most features the paper's method selects: 7.")]

PROTOCOLS = {"series_left_out": "whole series left out", "random_split": "random 60/40 splits"}
FIGURES = {
    "median_error": "median error, fixed point",
    "error": "error, fixed point",
    "float_error": "error, float",
    "clean_vs_faulty_error": "clean against faulty, fixed point",
    "float_agreement": "fixed point agrees with float",
    "cole_deviation": "Cole parameters differ by at most",
}

log = logging.getLogger(__name__)


def _read(folders: list[Path], reading: ReadOptions) -> list[bis.Series]:
    distinct = {folder.resolve(): folder for folder in folders}.values()
    return [series for folder in distinct for series in bis.read_labelled(folder, reading)]


@reads_files
def train(
    folders: Folders,
    output: Output,
    reading: ReadOptions,
    method: MethodName = "default",
    scheme: Annotated[
        Scheme | None, Option(help="The paper's scheme; the first if unsaid.")
    ] = None,
    features: Features = None,
    seed: Seed = 0,
) -> None:
    """Train a classifier of bioimpedance sweeps."""
    inputs = [path for folder in folders for path in folder.glob("*/*")]
    check_output(output, [*inputs, *filter(None, [reading.frequencies])])
    table = bis.train(_read(folders, reading), method, seed=seed, scheme=scheme, features=features)
    table.save(output)
    log.info("wrote %s: %d bytes, classes %s", output, len(table.data), ", ".join(table.labels))


def _print_protocol(title: str, figures: Mapping[str, Any]) -> None:
    print(f"{title}: {figures['sweeps']:,} verdicts")
    print_grid([(text, f"{figures[key]:.2%}") for key, text in FIGURES.items() if key in figures])
    confusion = figures["confusion"]
    print()
    header = ("true \\ said", *next(iter(confusion.values())))
    print_grid([header, *((truth, *row.values()) for truth, row in confusion.items())])
    for label, said in figures.get("lone_series", {}).items():
        calls = ", ".join(f"{count} {name}" for name, count in said.items())
        print(f"  apart: the only series of {label}, with no {label} to train on, gave {calls}")
    print()


@reads_files
def evaluate(
    folders: Folders,
    reading: ReadOptions,
    method: MethodName = "default",
    features: Features = None,
    curve: Annotated[bool, Option("--curve", help="Add error against feature count.")] = False,
    seeds: Annotated[int, Option(min=1, help="Number of random splits.")] = 10,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Measure accuracy with whole series left out, and on the paper's random splits."""
    series = _read(folders, reading)
    report = bis.evaluate(series, method, seed=seed, seeds=seeds, features=features, curve=curve)
    if as_json:
        print_json(report)
        return
    for scheme, results in report["schemes"].items():
        for key, protocol in PROTOCOLS.items():
            if results[key]:
                _print_protocol(f"{scheme}, {protocol}", results[key])
        if curve:
            print(f"{scheme}, first stage: 5-fold error on one design set, float")
            rows = [
                (p["features"], f"{p['mean']:.2%}", f"{p['std']:.2%}") for p in results["curve"]
            ]
            print_grid([("features", "mean", "std"), *rows])
