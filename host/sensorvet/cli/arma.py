"""`train arma` and `evaluate arma`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated, Any, cast

from typer import Option

from sensorvet import arma
from sensorvet.arma.evaluation import Figures
from sensorvet.arma.flags import (
    CORRECTIONS,
    FLAGS,
    TRAINING_SEGMENTS,
    FlagCounts,
    FlagFigures,
    flagged_columns,
)
from sensorvet.arma.order import Order
from sensorvet.cli.console import no_notices
from sensorvet.cli.options import Json, MethodName, Output, Recordings, Report, Seed
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import guard, present, save
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.parts import parts_of
from sensorvet.formats.signals import read_recordings, read_signals
from sensorvet.recordings.folders import expand_inputs
from sensorvet.recordings.signals import Signals
from sensorvet.reports.parts import Grid, Part, percent

Orders = Annotated[str, Option(metavar="P,Q", help="Or auto, bic or eigenvalues to select them.")]
Bands = Annotated[
    str | None, Option(metavar="A,B,C", help="Where medium, warning and stop begin, in peaks.")
]
Segment = Annotated[int, Option(help="Samples for a verdict.")]


def _order(text: str) -> Order:
    if text in ("auto", "bic", "eigenvalues"):
        return cast(Order, text)
    try:
        p, q = map(int, text.split(","))
    except ValueError:
        raise InputError(
            f"--order is P,Q such as 5,5, or auto, bic or eigenvalues; not {text}"
        ) from None
    return p, q


def _bands(text: str | None) -> tuple[float, float, float] | None:
    try:
        medium, warning, stop = map(float, (text or "0,0,0").split(","))
    except ValueError:
        raise InputError(f"--bands is three numbers such as 0.05,0.15,0.2; not {text}") from None
    return (medium, warning, stop) if text else None


@reads_files
def train(
    files: Recordings,
    output: Output,
    reading: ReadOptions,
    method: MethodName = "default",
    order: Orders = "5,5",
    bands: Bands = None,
    segment: Segment = 1000,
    seed: Seed = 0,
) -> None:
    """Make a table that validates one channel against its own prediction."""
    guard([output], paths := expand_inputs(files))
    recordings = read_recordings(paths, reading)
    save(
        arma.train(recordings, method, order=_order(order), bands=_bands(bands), segment=segment),
        output,
    )


def _parts(figures: Figures) -> Iterator[Part]:
    pooled = figures["pooled"]
    rows = [
        (name, each["segments"], percent(each["faults"]), percent(each["float_faults"]))
        for name, each in pooled.items()
    ]
    yield Grid(
        "Segments called faults; the faults are synthetic",
        [("", "segments", "fixed point", "float"), *rows],
    )
    recordings = {Path(name).name: each for name, each in figures["recordings"].items()}
    errors = [
        (
            name,
            f"{each['rms_error']:.5f}",
            f"{each['float_rms_error']:.5f}",
            *(percent(each["faults"].get(condition)) for condition in pooled),
        )
        for name, each in recordings.items()
    ]
    yield Grid(
        "By recording; one-step error in peaks", [("", "RMS error", "in float", *pooled), *errors]
    )
    decisions = [
        (
            name,
            each["highest_alarm"],
            f"{each['max_error']:.2f}",
            " ".join(map(str, each["segments"])),
            each.get("stride_s", ""),
            each["decision"],
        )
        for name, each in recordings.items()
    ]
    header = ("", "highest alarm", "largest error", "segments", "stride (s)", "decision")
    yield Grid("The untouched second halves", [header, *decisions])


def _share(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / whole:.1%})" if whole else "none"


def _flag_row(name: str, counts: FlagCounts) -> tuple[object, ...]:
    return (
        name,
        _share(counts["found"], counts["events"]),
        counts["float_found"],
        _share(counts["complete_found"], counts["complete_events"]),
        _share(counts["alarms"], counts["clean_segments"]),
        counts["float_alarms"],
    )


def _flag_parts(figures: FlagFigures) -> Iterator[Part]:
    header = (
        "",
        "events found",
        "float",
        "of those with no gap",
        "false alarms",
        "float",
    )
    rows = [_flag_row(Path(name).name, each) for name, each in figures["channels"].items()]
    yield Grid(
        "Real faults, after training on the first stretch with no flag; fixed point unless float",
        [header, _flag_row("all", figures["flagged"]), *rows],
    )
    if causes := figures["alarms_by_cause"]:
        yield Grid("Why clean segments alarmed", [("", "segments"), *causes.items()])


def _flag_columns(path: Path, reading: ReadOptions, flags: str, corrections: str) -> list[str]:
    """The channels that `reading` picks, with their flags and corrections; or none."""
    try:
        with no_notices():
            picked = read_signals(path, reading).names
            whole = read_signals(path, replace(reading, columns=()))
    except InputError:
        return []
    channels = flagged_columns([*whole.names, *whole.skipped], flags, corrections)
    return [name for each in channels if each.signal in picked for name in each if name]


def _with_flags(path: Path, reading: ReadOptions, flags: str, corrections: str) -> Signals:
    wanted = tuple(dict.fromkeys(_flag_columns(path, reading, flags, corrections)))
    return read_signals(path, replace(reading, columns=wanted or reading.columns))


def _column(text: str, default: str) -> Any:
    return Option(
        metavar="COLUMN",
        help=f"{text} * stands for the channel's name.",
        show_default=f"{default}, if the file has it",
        rich_help_panel="Real faults",
    )


@reads_files
def evaluate(
    files: Recordings,
    reading: ReadOptions,
    method: MethodName = "default",
    order: Orders = "5,5",
    bands: Bands = None,
    segment: Annotated[
        int | None,
        Option(help="Samples for a verdict.", show_default="1000; with flags, a slow logger's day"),
    ] = None,
    trials: Annotated[int, Option(min=1, help="Places for each fault in each segment.")] = 10,
    flags: Annotated[str | None, _column("A number other than 0 marks a bad row.", FLAGS)] = None,
    corrections: Annotated[str, _column("The values as corrected.", CORRECTIONS)] = CORRECTIONS,
    train_segments: Annotated[
        int, Option(min=1, help="Unflagged segments to train on.", rich_help_panel="Real faults")
    ] = TRAINING_SEGMENTS,
    seed: Seed = 0,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Train on the start of each channel, and find its flagged faults, or else synthetic ones."""
    guard([report], paths := expand_inputs(files))
    title, pattern = f"arma, {method} method", flags or FLAGS
    orders, edges = _order(order), _bands(bands)
    read = partial(_with_flags, flags=pattern, corrections=corrections)
    recordings = [part.recording() for path in paths for part in parts_of(path, reading, read)]
    if flags or any(flagged_columns(each.names) for each in recordings):
        real = arma.evaluate_flagged(
            recordings,
            method,
            flags=pattern,
            corrections=corrections,
            order=orders,
            bands=edges,
            segment=segment,
            training_segments=train_segments,
        )
        present(title, real, list(_flag_parts(real)), as_json, report)
        return
    length = 1000 if segment is None else segment
    figures = arma.evaluate(
        recordings, method, order=orders, bands=edges, segment=length, trials=trials, seed=seed
    )
    present(title, figures, list(_parts(figures)), as_json, report)
