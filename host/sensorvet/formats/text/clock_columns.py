"""Which columns of a table count time or samples."""

import re

import numpy as np

from sensorvet.formats.offer import ColumnList
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.text.clock import NO_CLOCK, Clock
from sensorvet.formats.text.header import clock_name
from sensorvet.formats.text.sheet import Sheet

_STATED_RATE = re.compile(
    r"\b(?:sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*)|fs)\W*(?:(k?hz)\W*)?"
    r"(\d+(?:[, ]000\b)?(?:\.\d+)?) ?(k?hz)?",
    re.I,
)


def _counts_on(clock: Clock) -> bool:
    """Whether an unnamed column rises as steadily as only a clock does."""
    steps = clock.head_steps
    if len(steps) < 2 or (steps < 0).sum() > max(1, len(steps) // 400):
        return False
    # A signal may drift one way for a few rows, and among hundreds of columns some will.
    spread = 0.9 if len(steps) >= 30 and len(clock.sheet.numeric) <= 64 else 0.1
    return bool(np.mean(np.abs(steps - np.median(steps)) < spread * np.median(steps)) > 0.9)


def _is_clock(sheet: Sheet, clock: Clock) -> bool:
    is_alone = len(sheet.numeric) == 1 and not sheet.layout.sparse and not sheet.layout.empty
    if sheet.is_unnamed(clock.column) or is_alone:
        return _counts_on(clock)
    if clock.name.lower() != "t":
        return True
    # T may be a temperature.
    if sheet.name_and_unit(clock.column)[1]:
        return clock.seconds is not None
    return len(clock.head_steps) < 2 or bool((clock.head_steps >= 0).mean() > 0.95)


def find_clocks(sheet: Sheet, options: ReadOptions) -> list[Clock]:
    """The columns that count time or samples. The best measure of time comes first."""
    first = sheet.numeric[0]
    may_count = (
        sheet.is_unnamed(first)
        and len(sheet.numeric) > 1
        and set(range(first)) <= set(sheet.layout.times)
    )
    numbered = [
        n for n in sheet.numeric if clock_name(sheet.names[n]) or (n == first and may_count)
    ]
    if not (numbered or sheet.layout.times or options.time_column):
        return []
    head = next(sheet.blocks())
    clocks = [Clock(sheet, column, head) for column in sheet.layout.times]
    clocks += [clock for n in numbered if _is_clock(sheet, clock := Clock(sheet, n, head))]

    def rank(clock: Clock) -> tuple[bool, bool, float, int]:
        pace = clock.pace
        roughness = round((pace.tick + pace.jitter) / pace.period, 1) if pace else 0
        return not pace, not clock.seconds, roughness, clock.column

    clocks.sort(key=rank)
    if (wanted := options.time_column) and wanted != NO_CLOCK:
        column = ColumnList(sheet.notice.source, sheet.names).required(wanted)
        return [Clock(sheet, column, head), *(each for each in clocks if each.column != column)]
    return clocks


def stated_rate(sheet: Sheet) -> float | None:
    """From a line above the table, such as `%Sample Rate = 250 Hz`."""
    for cells in sheet.preamble:
        match = _STATED_RATE.search(" ".join(cells)[:200])
        if match and (rate := float(re.sub("[, ]", "", match[2]))):
            return rate * (1e3 if (match[1] or match[3] or "").lower() == "khz" else 1)
    return None
