"""Reading the ECGs that the rules are trained and measured on."""

import logging
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple
from zipfile import BadZipFile

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.channels.ecg.features import RATE_HZ, WINDOW
from sensorvet.channels.ecg.input import as_ecg
from sensorvet.channels.ecg.schema import LEAD_COUNT
from sensorvet.channels.leads import LEADS
from sensorvet.errors import InputError
from sensorvet.formats.opening import row_source
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_signals
from sensorvet.progress import track
from sensorvet.recordings.matching import with_columns, with_units
from sensorvet.recordings.names import find_column
from sensorvet.recordings.resampling import resample
from sensorvet.recordings.signals import Signals
from sensorvet.recordings.units import unit_factor

ARCHIVE = "records.npz"
QUALITIES = {"acceptable": True, "unacceptable": False}
# That of the MIT-BIH Noise Stress Test, for a file of motion that states none.
MOTION_RATE_HZ = 360
# II - I - III is no more than this share of II, in RMS, where the limb leads share one gain.
EINTHOVEN_TOLERANCE = 0.02

log = logging.getLogger(__name__)


class Record(NamedTuple):
    """`signals` has the leads in the order of LEADS, in microvolts at 500 Hz."""

    signals: Signals
    bad: Flags
    # The grade that people gave the record, if they did.
    acceptable: bool | None = None
    # Whether people marked its leads one by one. If not, `bad` says nothing.
    marked: bool = True
    # A clinical record, on which any alarm counts as false.
    taken_as_sound: bool = False


def _prepared(signals: Signals) -> Signals:
    if not signals.named and len(signals.names) == LEAD_COUNT:
        signals = replace(signals, names=LEADS, named=True)
    signals = with_units(as_ecg(with_columns(signals, LEADS), RATE_HZ), ["uV"] * LEAD_COUNT)
    return signals.holding(signals.samples)


def _marks(cells: Sequence[str]) -> Flags | None:
    try:
        marks = np.array([float(cell.replace(",", ".")) for cell in cells])
    except ValueError:
        return None
    return marks > 0 if np.isin(marks, (0, 1)).all() else None


def _labels(path: Path) -> Iterator[tuple[str, Flags, bool | None, bool]]:
    """For each record, its name and the fields of a `Record`."""
    rows = [row for row in row_source(path)[0]() if any(row[1])]
    # A title may come before the header.
    while rows and all(find_column(rows[0][1], name) is None for name in ("quality", "V1")):
        rows.pop(0)
    if len(rows) < 2:
        raise InputError(f"{path}: names no record, below a header with quality or I to V6")
    columns = [find_column(rows[0][1], name) for name in ("record", "quality", *LEADS)]
    columns[0] = columns[0] or 0
    for line, cells in rows[1:]:
        name, quality, *own = (
            cells[c] if c is not None and c < len(cells) else "" for c in columns
        )
        acceptable, bad = QUALITIES.get(quality.lower()), _marks(own)
        if bad is None and (any(own) or acceptable is None):
            raise InputError(
                f"{path}, line {line}: each of the 12 leads needs a column of 0 or 1, or else the "
                "record a quality of acceptable or unacceptable"
            )
        if quality and acceptable is None:
            log.warning("%s, line %d: %r is no grade; taking its marks alone", path, line, quality)
        marks = np.zeros(LEAD_COUNT, bool) if bad is None else bad
        yield name.removesuffix(".0"), marks, acceptable, bad is not None


def _archived(path: Path) -> dict[str, Floats]:
    if not path.is_file():
        return {}
    try:
        with np.load(path) as archive:
            return dict(archive)
    except (OSError, ValueError, TypeError, EOFError, BadZipFile) as error:
        raise InputError(f"{path}: is no archive of NumPy arrays ({error})") from None


def read_labelled(labels: str | Path, options: ReadOptions | None = None) -> list[Record]:
    """Read 12-lead ECGs that people have judged.

    Args:
        labels: a table whose `record` or first column names a file beside it, or an array in a
            records.npz there. Columns I to V6 mark bad leads with 1; `quality` grades the record.
        options: the rate and unit, for records that state none.
    """
    labels, options = Path(labels), options or ReadOptions()
    files = {path.stem: path for path in sorted(labels.parent.iterdir())}
    arrays, records = _archived(labels.with_name(ARCHIVE)), []
    for name, bad, acceptable, marked in track(list(_labels(labels)), "reading"):
        if name in arrays:
            source = f"{labels.with_name(ARCHIVE)}: {name}"
            signals = Signals.of(arrays[name], (), options.unit or "", options.rate, source)
        elif name in files:
            signals = read_signals(files[name], options, LEADS)
        else:
            raise InputError(f"{labels}: there is no file of record {name} beside it")
        records.append(Record(_prepared(signals), bad, acceptable, marked))
    return records


def _keeps_einthoven(samples: Floats) -> bool:
    return bool((samples[:, :3] @ [1, -1, 1]).std() <= EINTHOVEN_TOLERANCE * samples[:, 1].std())


def _without_gains(header: Path, signals: Signals) -> Signals | None:
    """The counts as microvolts, if they keep II = I + III and the header's gains break it."""
    import wfdb

    if _keeps_einthoven(signals.samples):
        return None
    stated = wfdb.rdheader(str(header.with_suffix("")))
    places = [find_column(stated.sig_name, lead) for lead in LEADS]
    gains = [stated.adc_gain[n] / (unit_factor(stated.units[n], "uV") or 1) for n in places]
    counts = np.rint(signals.samples * gains)
    return signals.holding(counts) if _keeps_einthoven(counts) else None


def read_sound(folder: str | Path) -> list[Record]:
    """Read the 12-lead WFDB records in a folder, as ECGs with no fault."""
    headers, records, rescaled = sorted(Path(folder).glob("*.hea")), [], 0
    if not headers:
        raise InputError(f"{folder}: is no folder of WFDB records (.hea)")
    for header in track(headers, "reading"):
        signals = _prepared(read_signals(header, None, LEADS))
        counts = _without_gains(header, signals)
        rescaled += counts is not None
        records.append(Record(counts or signals, np.zeros(LEAD_COUNT, bool), None, False, True))
    if rescaled:
        log.info(
            "%s: the gains of %d records break II = I + III; taking their counts as microvolts",
            *(folder, rescaled),
        )
    return records


def read_motion(path: str | Path) -> Floats:
    """Read recorded electrode motion, one column a channel, and bring it to 500 Hz."""
    signals = read_signals(path)
    if not signals.rate_hz:
        log.info("%s: taking it as sampled at %g Hz", path, MOTION_RATE_HZ)
    stride = (signals.rate_hz or MOTION_RATE_HZ) / RATE_HZ
    motion = np.concatenate(list(resample(signals.chunks(), stride)))
    if len(motion) < WINDOW or not np.isfinite(motion).all() or not np.ptp(motion, axis=0).all():
        raise InputError(f"{path}: motion takes 10 s or more, with no gap and no flat channel")
    return motion
