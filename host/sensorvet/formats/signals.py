"""The one way from a file of any format to named channels."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from sensorvet.errors import InputError
from sensorvet.formats.binary.recognition import binary_offer
from sensorvet.formats.offer import Offer
from sensorvet.formats.opening import open_sheet
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.parts import parts_of
from sensorvet.formats.samples import SampledSheet, distinct_names
from sensorvet.formats.text.sheet import Sheet
from sensorvet.recordings.folders import expand_inputs
from sensorvet.recordings.signals import Signals

MOST_CHANNELS = 4096


def _usual_columns(sheet: Sheet, clocks: Sequence[int]) -> list[int]:
    """Those with numbers, and any empty one in a series such as V1, V2, V3: its sensor is dead."""
    layout = sheet.layout
    # Notes may stand to the right of the table, past an empty column.
    gaps = (n for n in layout.empty if n > sheet.numeric[-1] and sheet.is_unnamed(n))
    within = range(sheet.first_column, next(gaps, sheet.width))
    sparse = [n for n in layout.sparse if n in within and sheet.is_unnamed(n) != sheet.has_header]
    filled = sorted({*sheet.numeric, *sparse}.difference(clocks))

    def stem(column: int) -> str:
        return re.sub(r"\d+", "0", sheet.names[column])

    if not filled:
        return [column for column in layout.empty if not sheet.is_unnamed(column)]
    series = {stem(column) for column in filled}
    dead = [
        column
        for column in layout.empty
        if stem(column) in series
        and (not sheet.is_unnamed(column) or (column > filled[0] and not sheet.has_header))
    ]
    return sorted(filled + dead)


def _sheet_offer(sheet: Sheet, options: ReadOptions) -> Offer:
    if len(sheet.numeric) > MOST_CHANNELS:
        raise sheet.fail(
            f"{len(sheet.numeric):,} values in a row are past the limit of {MOST_CHANNELS:,} "
            "channels; write one row a sample",
            sheet.first_line,
        )
    sampled = SampledSheet(sheet, options)
    clocks = [clock.column for clock in sampled.clocks]
    usual, names = _usual_columns(sheet, clocks), distinct_names(sheet)
    others = sorted(set(range(sheet.width)).difference(usual))
    unused = {*range(sheet.first_column), *filter(sheet.is_unnamed, sheet.layout.empty)}
    skipped = tuple(names[n] for n in others if n not in unused and not sheet.is_unnamed(n))
    timing = (n for clock in sampled.followed for n in (clock.column, clock.date_column))
    return Offer(
        sheet.notice.source,
        ["" if n < sheet.first_column else name for n, name in enumerate(names)],
        usual,
        lambda columns: sampled.signals(columns, skipped),
        sheet.has_header,
        clocks,
        unused | {n for n in timing if n is not None},
    )


def read_signals(
    path: str | Path, options: ReadOptions | None = None, wanted: Sequence[str] = ()
) -> Signals:
    """The channels of a file, less its clock. A notice names the columns that are left out.

    Args:
        path: A file of any supported format, or `-` for standard input.
        options: `columns` picks channels. They stand for the `wanted` names in order, unless they
            are those names or are given as `NAME=COLUMN`.
        wanted: If the file has all of these channels, only they are read.
    """
    path, options = Path(path), options or ReadOptions()
    if options.rate is not None and not 0 < options.rate < np.inf:
        raise InputError("--rate must be a positive number")
    found = binary_offer(path, options)
    signals = (found or _sheet_offer(open_sheet(path, options), options)).choose(
        options.columns, wanted
    )
    if found and options.missing:
        signals = signals.mapped(
            lambda chunk: np.where(np.isin(chunk, options.missing), np.nan, chunk)
        )
    units = (options.unit,) * len(signals.names) if options.unit else signals.units
    return replace(signals, units=units, rate_hz=options.rate or signals.rate_hz)


def read_recordings(
    paths: Iterable[str | Path], options: ReadOptions | None = None, wanted: Sequence[str] = ()
) -> list[Signals]:
    """Like `read_signals`, for each file, each file of a folder, and each sheet of a workbook."""
    return [
        part.recording()
        for path in expand_inputs(map(Path, paths))
        for part in parts_of(path, options or ReadOptions(), partial(read_signals, wanted=wanted))
    ]
