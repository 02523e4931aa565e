"""Measuring a table against real faults, which someone flagged in a column of the recording."""

from collections.abc import Iterator, Sequence
from typing import TypedDict

import numpy as np

from sensorvet.arma.detector import ArmaDetector, causes_of, leading_cause
from sensorvet.arma.model import Model
from sensorvet.arma.order import Order
from sensorvet.arma.training import USUAL_ORDER, USUAL_SEGMENT, Settings, fit
from sensorvet.arrays import Flags, Floats
from sensorvet.errors import InputError
from sensorvet.evaluation.flags import (
    CORRECTIONS,
    FLAGS,
    FlaggedChannel,
    first_sound_stretch,
    flagged_channels,
    flagged_columns,
    runs,
)
from sensorvet.evaluation.tables import by_file_name, grid, out_of
from sensorvet.evaluation.tally import Outcomes, Tally, called, frequencies
from sensorvet.progress import track
from sensorvet.recordings.names import listed
from sensorvet.recordings.signals import Signals, distinct_sources
from sensorvet.reports.parts import Grid, Part
from sensorvet.table.kinds import Method

TRAINING_SEGMENTS = 14
DAY_S = 86_400
# A logger that takes no more than a reading a minute is looked at by the day.
LONGEST_DAY = DAY_S // 60


class FlagCounts(TypedDict):
    """Fixed point, unless float."""

    events: int
    found: int
    float_found: int
    # Of those, the events with no missing reading, which take a detector to find.
    complete_events: int
    complete_found: int
    clean_segments: int
    alarms: int
    float_alarms: int


class FlagFigures(TypedDict):
    method: Method
    # Over all channels, and for each.
    flagged: FlagCounts
    channels: dict[str, FlagCounts]
    # Clean segments that alarmed, by their leading cause.
    alarms_by_cause: dict[str, int]


def _any_by_segment(marks: Flags, length: int) -> Flags:
    return np.asarray(np.logical_or.reduceat(marks, range(0, len(marks), length)))


def _float_faults(model: Model, raw: Floats) -> Flags:
    """The float model takes no gaps, so it gets the last reading, and their segments are faults."""
    known = np.isfinite(raw)
    held = np.nan_to_num(raw[np.maximum.accumulate(np.arange(len(raw)) * known)], nan=model.mean)
    return np.asarray(model.faults(held) | _any_by_segment(~known, model.segment))


def _after_training(
    recording: Signals, channel: FlaggedChannel, stretch: slice, settings: Settings
) -> Outcomes:
    column = recording.picked([recording.names.index(channel.name)])
    model, table = fit([column.holding(channel.raw[stretch])], settings)
    rest, length = slice(stretch.stop, None), settings.segment
    raw = channel.raw[rest]
    records = ArmaDetector(table).records(column.holding(raw))
    fixed, exact = called("fault", records), _float_faults(model, raw)
    clean = ~_any_by_segment(~channel.sound[rest], length)
    gaps = _any_by_segment(np.isnan(raw), length)
    # Each as the segments that it touches.
    events = [
        slice(rows.start // length, (rows.stop - 1) // length + 1)
        for rows in runs(channel.events(length)[rest])
    ]
    alarms = records[["causes", "alarms"]][fixed & clean].tolist()
    return {
        "found": [fixed[event].any() for event in events],
        "float_found": [exact[event].any() for event in events],
        "complete_found": [fixed[event].any() for event in events if not gaps[event].any()],
        "alarms": fixed[clean],
        "float_alarms": exact[clean],
        "causes": [leading_cause(causes_of(bits), samples) for bits, samples in alarms],
    }


def _counts(tally: Tally) -> FlagCounts:
    return FlagCounts(
        events=tally.count("found"),
        found=tally.total("found"),
        float_found=tally.total("float_found"),
        complete_events=tally.count("complete_found"),
        complete_found=tally.total("complete_found"),
        clean_segments=tally.count("alarms"),
        alarms=tally.total("alarms"),
        float_alarms=tally.total("float_alarms"),
    )


def _segment_for(recording: Signals) -> int:
    """A day, for a logger slow enough to be looked at by the day."""
    day = round(DAY_S * (recording.rate_hz or 0))
    return day if ArmaDetector.windows.start <= day <= LONGEST_DAY else USUAL_SEGMENT


def evaluate_flagged(
    recordings: Sequence[Signals],
    method: Method = "default",
    *,
    flags: str = FLAGS,
    corrections: str = CORRECTIONS,
    order: Order = USUAL_ORDER,
    bands: tuple[float, float, float] | None = None,
    segment: int | None = None,
    training_segments: int = TRAINING_SEGMENTS,
) -> FlagFigures:
    """Train on each recording's first stretch with no flag, and check all that follows it.

    Args:
        recordings: Each holds its channels, and the columns named by `flags` and `corrections`.
        method, order, bands: As for `train`.
        flags: The column in which a number other than 0 marks a bad row. `*` stands for the name
            of a channel.
        corrections: Likewise, the values as corrected, if the recordings have them. A flagged row
            is then part of an event only if it was removed or abruptly changed.
        segment: Samples for a verdict. By default a day, if that is 16 to 1,440, or else 1000.
        training_segments: The length of the training stretch.
    """
    tally = Tally(causes=frequencies)
    for source, recording in track(distinct_sources(recordings).items(), "recordings"):
        if not (columns := flagged_columns(recording.names, flags, corrections)):
            raise InputError(
                f"{source}: no column of flags {flags} among {listed(recording.names)}"
            )
        settings = Settings(
            method, order, bands, _segment_for(recording) if segment is None else segment
        )
        settings.check()
        channels = flagged_channels(recording, columns)
        length = training_segments * settings.segment
        if not (stretch := first_sound_stretch(channels, length)):
            raise InputError(
                f"{recording.source}: training takes {length:,} rows in a row with no flag or gap, "
                "and more to check after them; lower --train-segments or --segment"
            )
        for channel in channels:
            outcomes = _after_training(recording, channel, stretch, settings)
            tally.add(outcomes, recording=f"{source}: {channel.name}")
    return FlagFigures(
        method=method,
        flagged=_counts(tally),
        channels={name: _counts(each) for name, each in tally.by_recording().items()},
        alarms_by_cause=tally.figure("causes"),
    )


def parts(figures: FlagFigures) -> Iterator[Part]:
    yield grid(
        "Real faults, after training on the first stretch with no flag; fixed point unless float",
        [("all", figures["flagged"]), *by_file_name(figures["channels"])],
        [
            ("events found", out_of("found", "events")),
            ("float", "{float_found}"),
            ("of those with no gap", out_of("complete_found", "complete_events")),
            ("false alarms", out_of("alarms", "clean_segments")),
            ("float", "{float_alarms}"),
        ],
    )
    if causes := figures["alarms_by_cause"]:
        yield Grid("Why clean segments alarmed", [("", "segments"), *causes.items()])
