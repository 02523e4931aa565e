"""`train arma` and `evaluate arma`."""

from functools import partial
from typing import Annotated, Any, cast

from typer import Option

from sensorvet import arma
from sensorvet.arma.evaluation import parts
from sensorvet.arma.flags import TRAINING_SEGMENTS
from sensorvet.arma.flags import parts as flagged_parts
from sensorvet.arma.order import Order
from sensorvet.arma.training import USUAL_SEGMENT
from sensorvet.cli.options import MethodName, Output, Recordings, Seed
from sensorvet.cli.outputs import guard
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import Results, evaluates, read_each, save
from sensorvet.errors import InputError
from sensorvet.evaluation.flags import CORRECTIONS, FLAGS, flagged_columns, read_with_flags
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_recordings
from sensorvet.recordings.folders import expand_inputs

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
    segment: Segment = USUAL_SEGMENT,
    seed: Seed = 0,
) -> None:
    """Make a table that validates one channel against its own prediction."""
    guard([output], paths := expand_inputs(files))
    recordings = read_recordings(paths, reading)
    table = arma.train(
        recordings, method, order=_order(order), bands=_bands(bands), segment=segment
    )
    save(table, output)


def _column(text: str, default: str) -> Any:
    return Option(
        metavar="COLUMN",
        help=f"{text} * stands for the channel's name.",
        show_default=f"{default}, if the file has it",
        rich_help_panel="Real faults",
    )


@evaluates
def evaluate(
    files: Recordings,
    reading: ReadOptions,
    results: Results,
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
) -> None:
    """Train on the start of each channel, and find its flagged faults, or else synthetic ones."""
    results.guard(paths := expand_inputs(files))
    title, pattern = f"arma, {method} method", flags or FLAGS
    orders, edges = _order(order), _bands(bands)
    read = partial(read_with_flags, flags=pattern, corrections=corrections)
    recordings = read_each(paths, reading, read)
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
        results.present(title, real, flagged_parts(real))
    else:
        length = USUAL_SEGMENT if segment is None else segment
        figures = arma.evaluate(
            recordings, method, order=orders, bands=edges, segment=length, trials=trials, seed=seed
        )
        results.present(title, figures, parts(figures))
