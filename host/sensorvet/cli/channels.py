"""`train channels` and `evaluate channels`."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any

from typer import Option

from sensorvet import channels
from sensorvet.cli.options import Json, MethodName, Output, Recordings, Report, Seed
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import guard, present, save, trial_parts
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_recordings
from sensorvet.reports.parts import Grid, percent

Window = Annotated[int | None, Option(help="Samples for a verdict: 1 s, or 500 with no rate.")]
Later = Annotated[
    list[Path] | None,
    Option(help="A later sound recording of the same channels, to count alarms on. Repeatable."),
]
Sound = Annotated[
    list[Path] | None,
    Option(help="A folder of sound 12-lead WFDB records, to exchange electrodes in. Repeatable."),
]
Motion = Annotated[
    Path | None,
    Option(help="Recorded electrode motion, to add to the sound records; 360 Hz if not stated."),
]
LABELS = "labels.csv"
ECG_ROWS = {
    "grade": "graded as labelled",
    "grade_acceptable": "  of the acceptable",
    "grade_unacceptable": "  of the unacceptable",
    "sensitivity": "sensitivity",
    "sensitivity_not_flat": "  leads that are not flat",
    "specificity": "specificity",
    "alarms": "alarms on sound records",
    "subset_alarms": "  with ",
    "swaps": "exchange named: ",
    "motion": "motion named first: ",
}


@reads_files
def train(
    files: Recordings,
    output: Output,
    reading: ReadOptions,
    method: MethodName = "default",
    window: Window = None,
    seed: Seed = 0,
) -> None:
    """Make a table that finds the bad ones among 3 to 32 correlated channels."""
    guard([output], files)
    save(
        channels.train(read_recordings(files, reading), method, window=window),
        output,
    )


def _ecg_grid(figures: Mapping[str, Any]) -> Grid:
    rows: list[tuple[object, ...]] = [("", "of", "fixed point", "float")]
    for key, name in ECG_ROWS.items():
        found = figures.get(key, {})
        for condition, share in ({"": found} if "fixed" in found else found).items():
            count = next(f"{share[unit]} {unit}" for unit in ("leads", "records") if unit in share)
            rows.append((name + condition, count, percent(share["fixed"]), percent(share["float"])))
    return Grid(f"{figures['records']} records, each judged by a table trained without it", rows)


def _drift_grids(figures: Mapping[str, Any]) -> Iterator[Grid]:
    long = {
        f"{Path(name).name}: {protocol}": drift
        for name, drifts in figures["long"].items()
        for protocol, drift in drifts.items()
    }
    for title, drifts in (
        ("Long recordings, calibrated on their first ten windows", long),
        ("Later recordings, calibrated on all the others", figures["later"]),
    ):
        rows = [
            (n, d["windows"], percent(d["alarms"]), percent(d["hits"])) for n, d in drifts.items()
        ]
        if rows:
            yield Grid(title, [("", "windows", "alarms", "hits at 5 dB"), *rows])


@reads_files
def evaluate(
    files: Recordings,
    reading: ReadOptions,
    method: MethodName = "default",
    window: Window = None,
    later: Later = None,
    sound: Sound = None,
    motion: Motion = None,
    seed: Seed = 0,
    as_json: Json = False,
    report: Report = None,
) -> None:
    """Calibrate on the first half of each recording, and find synthetic faults in the second.

    For folders of ECGs with a labels.csv, cross-validate the method of builtin:ecg instead.
    """
    labelled = [path / LABELS for path in files if (path / LABELS).is_file()]
    folders = [*(path.parent for path in labelled), *filter(Path.is_dir, sound or ())]
    inside = [path for folder in folders for path in folder.iterdir()]
    guard([report], [*files, *inside, *(later or ()), motion])
    if labelled and (len(labelled) < len(files) or method != "default" or window or later):
        raise InputError("labelled folders are evaluated by themselves, as builtin:ecg judges them")
    if (sound and not labelled) or (motion and not sound):
        raise InputError(f"--sound needs a folder with a {LABELS}, and --motion needs --sound")
    if labelled:
        artefacts = channels.read_motion(motion) if motion else None
        records = [record for path in labelled for record in channels.read_labelled(path, reading)]
        records += [record for folder in sound or () for record in channels.read_sound(folder)]
        shares = channels.evaluate_ecg(records, artefacts, seed)
        present("builtin:ecg", shares, [_ecg_grid(shares)], as_json, report)
        return
    recordings, others = (read_recordings(each, reading) if each else [] for each in (files, later))
    figures = channels.evaluate(recordings, method, window=window, seed=seed, later=others)
    parts = [*trial_parts(figures), *_drift_grids(figures)]
    present(f"channels, {method} method", figures, parts, as_json, report)
