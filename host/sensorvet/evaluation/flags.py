"""Real faults, which someone flagged in a column of the recording."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from sensorvet.arrays import Flags, Floats
from sensorvet.errors import InputError
from sensorvet.evaluation.notices import notices_from
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.signals import read_signals
from sensorvet.recordings.names import find_column
from sensorvet.recordings.signals import Signals

# In the name of a column, `*` stands for the name of the channel that it belongs to.
FLAGS, CORRECTIONS = "*_qual", "*_cor"
# What loggers write for a missing reading, and technicians for one that they removed.
NO_DATA = -9999
# A correction is an event if it departs from its running median by this share of the signal's
# standard deviation. A smooth correction of drift does not.
EVENT_SHARE = 0.05

log = logging.getLogger(__name__)


class Columns(NamedTuple):
    """Of one channel, by name."""

    signal: str
    flags: str
    corrections: str | None


def flagged_columns(
    names: Sequence[str], flags: str = FLAGS, corrections: str = CORRECTIONS
) -> list[Columns]:
    """The channels among `names` that have a column of flags."""

    def companion(pattern: str, name: str) -> str | None:
        found = find_column(names, pattern.replace("*", name))
        return None if found is None else names[found]

    channels = [
        Columns(name, marks, companion(corrections, name))
        for name in names
        if (marks := companion(flags, name))
    ]
    companions = {name for channel in channels for name in channel[1:]}
    return [channel for channel in channels if channel.signal not in companions]


def read_with_flags(path: Path, options: ReadOptions, flags: str, corrections: str) -> Signals:
    """The channels that `options` picks. If any have flags: those, with flags and corrections."""
    try:
        with notices_from(logging.ERROR):
            picked = read_signals(path, options).names
            whole = read_signals(path, replace(options, columns=()))
    except InputError:
        return read_signals(path, options)
    channels = flagged_columns([*whole.names, *whole.skipped], flags, corrections)
    wanted = [name for each in channels if each.signal in picked for name in each if name]
    columns = tuple(dict.fromkeys(wanted)) or options.columns
    return read_signals(path, replace(options, columns=columns))


@dataclass(frozen=True)
class FlaggedChannel:
    name: str
    # NaN where a reading is missing.
    raw: Floats
    flagged: Flags
    corrected: Floats | None

    @property
    def sound(self) -> Flags:
        return ~self.flagged & ~np.isnan(self.raw)

    def events(self, reach: int) -> Flags:
        """The flagged rows. With corrections, only those that were removed, or changed by more
        than the drift of the `reach` rows to either side."""
        if self.corrected is None:
            return self.flagged
        removed = self.corrected == NO_DATA
        change = np.where(removed, np.nan, self.corrected - self.raw)
        around = sliding_window_view(np.pad(change, reach, constant_values=np.nan), 2 * reach)
        events, least = self.flagged & removed, EVENT_SHARE * np.nanstd(self.raw)
        for row in np.flatnonzero(self.flagged & np.isfinite(change)):
            events[row] = abs(change[row] - np.nanmedian(around[row])) > least
        return np.asarray(events)


def flagged_channels(recording: Signals, columns: Sequence[Columns]) -> list[FlaggedChannel]:
    """Less the rows that nobody has reviewed yet, which have no corrected value."""
    values = dict(zip(recording.names, recording.samples.T, strict=True))
    reviewed = np.ones(len(recording.samples), bool)
    for name in filter(None, (each.corrections for each in columns)):
        reviewed &= ~np.isnan(values[name])
    values = {name: column[reviewed] for name, column in values.items()}
    channels = [
        FlaggedChannel(
            name=signal,
            raw=np.where(values[signal] == NO_DATA, np.nan, values[signal]),
            flagged=np.nan_to_num(values[flags]) != 0,
            corrected=values[corrections] if corrections else None,
        )
        for signal, flags, corrections in columns
    ]
    if not any(each.flagged.any() for each in channels):
        log.warning("%s: no row is flagged; a flag is a number other than 0", recording.source)
    return channels


def runs(marks: Flags) -> list[slice]:
    """Each run of True."""
    edges = np.flatnonzero(np.diff(marks, prepend=False, append=False))
    return [slice(start, stop) for start, stop in edges.reshape(-1, 2).tolist()]


def first_sound_stretch(channels: Sequence[FlaggedChannel], length: int) -> slice | None:
    """So many rows with no flag or gap in any channel, and with rows left after them."""
    sound = np.all([each.sound for each in channels], axis=0)
    for run in runs(sound):
        if run.start + length <= min(run.stop, len(sound) - 1):
            return slice(run.start, run.start + length)
    return None
