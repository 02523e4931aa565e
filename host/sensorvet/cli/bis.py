"""`train bis` and `evaluate bis`."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from sensorvet import bis
from sensorvet.bis import evaluation, survey_evaluation
from sensorvet.bis.paper.tree import Scheme
from sensorvet.bis.reading import OUTPUT_SUFFIXES, read_series
from sensorvet.cli.options import MethodName, Output, Seed
from sensorvet.cli.outputs import guard
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import Results, evaluates, save
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.reports.parts import Part
from sensorvet.table import load_table

TrainingPaths = Annotated[
    list[Path],
    Argument(
        metavar="PATH",
        help="Files of clean sweeps, a folder of such files, or one with a subfolder a class.",
    ),
]
EvaluationPaths = Annotated[
    list[Path],
    Argument(metavar="PATH", help="A folder with one subfolder a class, or an NHANES file."),
]
Features = Annotated[int | None, Option(help="Most features the paper's method selects: 7.")]


def _inputs(paths: list[Path], reading: ReadOptions) -> list[Path | None]:
    inside = (each for path in paths for pattern in ("*", "*/*") for each in path.glob(pattern))
    # An earlier table or report may be replaced.
    kept = (each for each in inside if each.suffix not in OUTPUT_SUFFIXES)
    return [reading.frequencies, *paths, *kept]


def _distinct(paths: list[Path]) -> list[Path]:
    return list({path.resolve(): path for path in paths}.values())


@reads_files
def train(
    folders: TrainingPaths,
    output: Output,
    reading: ReadOptions,
    method: MethodName = "default",
    scheme: Annotated[
        Scheme | None, Option(help="The paper's scheme; the first if unsaid.")
    ] = None,
    features: Features = None,
    delay_ns: Annotated[
        float | None, Option(help="The instrument's usual delay; learned if unsaid.")
    ] = None,
    seed: Seed = 0,
) -> None:
    """Learn an instrument's noise and delay from clean sweeps, and any labelled types of error."""
    guard([output], _inputs(folders, reading))
    series = [each for path in _distinct(folders) for each in read_series(path, reading)]
    table = bis.train(
        series, method, seed=seed, scheme=scheme, features=features, delay_ns=delay_ns
    )
    save(table, output)


@evaluates
def evaluate(
    folders: EvaluationPaths,
    reading: ReadOptions,
    results: Results,
    method: MethodName = "default",
    features: Features = None,
    curve: Annotated[bool, Option("--curve", help="Add error against feature count.")] = False,
    seeds: Annotated[int, Option(min=1, help="Number of random splits.")] = 10,
    seed: Seed = 0,
    table: Annotated[
        str | None, Option(help="The table to judge NHANES files with: builtin:bis.")
    ] = None,
) -> None:
    """Measure accuracy on labelled series, each left out, or against NHANES' fits and grades."""
    results.guard([*_inputs(folders, reading), Path(table) if table else None])
    labelled = [path for path in _distinct(folders) if path.is_dir()]
    surveys = [path for path in _distinct(folders) if not path.is_dir()]
    if surveys and (method == "paper" or features or curve):
        raise InputError("the paper's method does not grade sweeps, so it cannot take NHANES files")
    if table and not surveys:
        raise InputError("--table goes with NHANES files; labelled series train their own tables")
    figures: dict[str, Any] = {"kind": "bis", "method": method}
    parts: list[Part] = []
    for path in surveys:
        survey = bis.read_survey(path, reading)
        measured = bis.evaluate_survey(load_table(table or "builtin:bis"), survey, seed)
        figures.setdefault("nhanes", {})[str(path)] = measured
        parts += survey_evaluation.parts(path.name, measured)
    if labelled:
        series = [each for folder in labelled for each in bis.read_labelled(folder, reading)]
        figures |= bis.evaluate(
            series, method, seed=seed, seeds=seeds, features=features, curve=curve
        )
        parts += evaluation.parts(figures)
    results.present(f"bis, {method} method", figures, parts)
