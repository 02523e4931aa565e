"""`train channels` and `evaluate channels`."""

from pathlib import Path
from typing import Annotated

from typer import Option

from sensorvet import channels
from sensorvet.channels.ecg.evaluation import parts as ecg_parts
from sensorvet.channels.evaluation import parts
from sensorvet.cli.options import MethodName, Output, Recordings, Seed
from sensorvet.cli.outputs import guard
from sensorvet.cli.reading_options import reads_files
from sensorvet.cli.results import Results, evaluates, save
from sensorvet.errors import InputError
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_recordings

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
    save(channels.train(read_recordings(files, reading), method, window=window), output)


@evaluates
def evaluate(
    files: Recordings,
    reading: ReadOptions,
    results: Results,
    method: MethodName = "default",
    window: Window = None,
    later: Later = None,
    sound: Sound = None,
    motion: Motion = None,
    seed: Seed = 0,
) -> None:
    """Calibrate on the first half of each recording, and find synthetic faults in the second.

    For folders of ECGs with a labels.csv, cross-validate the method of builtin:ecg instead.
    """
    labelled = [path / LABELS for path in files if (path / LABELS).is_file()]
    folders = [*(path.parent for path in labelled), *filter(Path.is_dir, sound or ())]
    inside = [path for folder in folders for path in folder.iterdir()]
    results.guard([*files, *inside, *(later or ()), motion])
    if labelled and (len(labelled) < len(files) or method != "default" or window or later):
        raise InputError("labelled folders are evaluated by themselves, as builtin:ecg judges them")
    if (sound and not labelled) or (motion and not sound):
        raise InputError(f"--sound needs a folder with a {LABELS}, and --motion needs --sound")
    if labelled:
        artefacts = channels.read_motion(motion) if motion else None
        records = [record for path in labelled for record in channels.read_labelled(path, reading)]
        records += [record for folder in sound or () for record in channels.read_sound(folder)]
        shares = channels.evaluate_ecg(records, artefacts, seed)
        results.present("builtin:ecg", shares, ecg_parts(shares))
    else:
        recordings, others = read_recordings(files, reading), read_recordings(later or (), reading)
        figures = channels.evaluate(recordings, method, window=window, seed=seed, later=others)
        results.present(f"channels, {method} method", figures, parts(figures))
