"""`train bis` and `evaluate bis`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from sensorvet import bis
from sensorvet.bis.paper_tree import Scheme
from sensorvet.bis.survey_evaluation import SurveyFigures
from sensorvet.bis.verdicts import in_hertz
from sensorvet.cli.options import Json, MethodName, Output, Report, Seed
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import guard, present, save
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.recordings.folders import visible
from sensorvet.reports.parts import Curves, Grid, Part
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

OUTPUT_SUFFIXES = (".svt", ".html")
GRADE_TITLES = {"good": "0 or 1", "marginal": "2", "bad": "3 to 5"}
PROTOCOLS = {"series_left_out": "whole series left out", "random_split": "random 60/40 splits"}
FIGURES = {
    "median_error": "median error, fixed point",
    "error": "error, fixed point",
    "float_error": "error, float",
    "clean_vs_faulty_error": "clean against faulty, fixed point",
    "float_agreement": "fixed point agrees with float",
    "cole_deviation": "Cole parameters differ by at most",
}


def _inputs(paths: list[Path], reading: ReadOptions) -> list[Path | None]:
    inside = (each for path in paths for pattern in ("*", "*/*") for each in path.glob(pattern))
    # An earlier table or report may lie beside the classes, and may be replaced.
    kept = (each for each in inside if each.suffix not in OUTPUT_SUFFIXES)
    return [reading.frequencies, *paths, *kept]


def _distinct(paths: list[Path]) -> list[Path]:
    return list({path.resolve(): path for path in paths}.values())


def _series_in(path: Path, reading: ReadOptions) -> list[bis.Series]:
    """Sweeps that are in no class's subfolder are taken as clean."""
    files = [path]
    if path.is_dir():
        files = [each for each in visible(path) if each.suffix not in OUTPUT_SUFFIXES]
        if not files or any(each.is_dir() for each in files):
            return bis.read_labelled(path, reading)
    return [bis.Series("clean", each.name, bis.read_sweeps(each, reading)) for each in files]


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
    series = [each for path in _distinct(folders) for each in _series_in(path, reading)]
    table = bis.train(
        series, method, seed=seed, scheme=scheme, features=features, delay_ns=delay_ns
    )
    save(table, output)


def _survey_parts(name: str, figures: SurveyFigures) -> Iterator[Part]:
    grades = [
        (
            GRADE_TITLES[grade],
            f"{each['sweeps']:,}",
            *(
                f"{share:.1%}"
                for share in (each["good"], each["correctable"], each["bad"], each["ok"])
            ),
        )
        for grade, each in figures["grades"].items()
    ]
    header = ("maker's grade", "sweeps", "good", "correctable", "bad", "verdict ok")
    yield Grid(f"{name}: quality against the maker's grade", [header, *grades])
    ranges = [
        (
            in_hertz(each["top_hz"]),
            f"{each['not_bad']:.1%}",
            *(
                f"{median:.2%} ({each['percentile_95_difference'][name]:.1%})"
                for name, median in each["median_difference"].items()
            ),
            f"{each['delay_held']:.1%}",
            f"{each['steps_bad']:.1%}",
        )
        for each in figures["ranges"]
    ]
    yield Grid(
        f"{name}: grades 0 and 1; median (95th percentile) difference from the maker's fit",
        [
            ("cut at", "not bad", "R0", "Rinf", "fc", "delay held", "synthetic 3% step: bad"),
            *ranges,
        ],
    )


def _protocol_parts(title: str, figures: Mapping[str, Any]) -> Iterator[Part]:
    rows = [(text, f"{figures[key]:.2%}") for key, text in FIGURES.items() if key in figures]
    yield Grid(title, [("verdicts", f"{figures['sweeps']:,}"), *rows])
    confusion = figures["confusion"]
    header = ("true \\ said", *next(iter(confusion.values())))
    counts = ((truth, *row.values()) for truth, row in confusion.items())
    yield Grid(f"{title}: confusion", [header, *counts], shaded=True)
    for label, said in figures.get("lone_series", {}).items():
        apart = f"apart: the only series of {label}, with no {label} to train on"
        yield Grid(apart, [("true \\ said", *said), (label, *said.values())])


def _parts(figures: Mapping[str, Any]) -> Iterator[Part]:
    for scheme, results in figures["schemes"].items():
        for key, protocol in PROTOCOLS.items():
            if results[key]:
                yield from _protocol_parts(f"{scheme}, {protocol}", results[key])
        if curve := results.get("curve"):
            series = {name: [point[name] for point in curve] for name in ("mean", "std")}
            title = f"{scheme}, first stage: 5-fold error on one design set, float"
            yield Curves(title, "features", [point["features"] for point in curve], series)


@reads_files
def evaluate(
    folders: EvaluationPaths,
    reading: ReadOptions,
    method: MethodName = "default",
    features: Features = None,
    curve: Annotated[bool, Option("--curve", help="Add error against feature count.")] = False,
    seeds: Annotated[int, Option(min=1, help="Number of random splits.")] = 10,
    seed: Seed = 0,
    table: Annotated[
        str | None, Option(help="The table to judge NHANES files with: builtin:bis.")
    ] = None,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Measure accuracy on labelled series, each left out, or against NHANES' fits and grades."""
    guard([report], [*_inputs(folders, reading), Path(table) if table else None])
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
        parts += _survey_parts(path.name, measured)
    if labelled:
        series = [each for folder in labelled for each in bis.read_labelled(folder, reading)]
        figures |= bis.evaluate(
            series, method, seed=seed, seeds=seeds, features=features, curve=curve
        )
        parts += _parts(figures)
    present(f"bis, {method} method", figures, parts, as_json, report)
