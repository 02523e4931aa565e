"""From a table's rows to samples at even times, in which a gap is a run of missing readings."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import CHUNK_ROWS, Floats, Indices
from sensorvet.formats.options import ReadOptions
from sensorvet.formats.text.clock import NO_CLOCK, Clock
from sensorvet.formats.text.clock_columns import find_clocks, stated_rate
from sensorvet.formats.text.lines import Row
from sensorvet.formats.text.pace import MOST_CONTEXT, Break
from sensorvet.formats.text.sheet import Sheet
from sensorvet.formats.text.times import spell_duration
from sensorvet.formats.vendors.carts import names_breaths
from sensorvet.recordings.signals import Origin, Signals
from sensorvet.recordings.timeline import LONGEST_GAP, Gap, Timeline

# All gaps together get no more than so many samples for each row read, and so many cells to begin.
GAPS_PER_ROW = 4
GAP_CELLS = 1 << 22
GAPS_NOTICED = 5


class _Block(NamedTuple):
    rows: list[Row]
    times: Floats | None
    # The number of each row's sample, which is past those of the gap before it.
    samples: Indices
    gaps: list[Gap]


class _Follower:
    """Follows one clock through the blocks of a file."""

    def __init__(self, clock: Clock, strict: bool) -> None:
        self.clock = clock
        self._strict = strict
        self._last = np.nan
        self._earlier = np.empty(0)

    def read(self, rows: list[Row]) -> tuple[Floats, Floats]:
        """The time of each row, and the step that leads to it."""
        clock = self.clock
        values = clock.filled(clock.values(rows, self._strict), self._last)
        steps = clock.steps(np.append(self._last, values))
        self._last = values[-1]
        return values, np.nan_to_num(steps, nan=clock.pace.period if clock.pace else 0)

    def breaks(self, steps: Floats, following: Floats) -> list[Break]:
        if not self.clock.pace:
            return []
        first = len(self._earlier)
        context = np.concatenate([self._earlier, steps, following[:MOST_CONTEXT]])
        found = self.clock.pace.breaks(context, first, first + len(steps))
        self._earlier = context[: first + len(steps)][-MOST_CONTEXT:]
        return [each._replace(place=each.place - first) for each in found]

    def explain(self, found: Break) -> tuple[int, str]:
        """How many samples stand for a break, and its cause."""
        clock = self.clock
        assert clock.pace
        lost = max(round(min(found.size / clock.pace.period, 1e15)), 1)
        name = clock.name if not clock.sheet.is_unnamed(clock.column) else "the time"
        if found.is_rate_change:
            return 1, f"{name} changes its rate near here"
        if found.size < 0:
            by = f" by {spell_duration(-found.size * clock.seconds)}" if clock.seconds else ""
            return 1, f"{name} jumps back{by}"
        if clock.seconds:
            return lost, f"a gap of {spell_duration(found.size * clock.seconds)} in {name}"
        return lost, f"a gap of {lost:,} sample{'s' * (lost > 1)} in {name}"


def distinct_names(sheet: Sheet) -> list[str]:
    """Columns of one name are told apart by their unit, or else their number."""
    names = sheet.names
    for suffixes in (sheet.units, range(1, len(names) + 1)):
        counts = Counter(names)
        names = [
            f"{name} ({suffix})" if counts[name] > 1 and suffix else name
            for name, suffix in zip(names, suffixes, strict=True)
        ]
    return names


class SampledSheet:
    """A sheet whose rows are samples."""

    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        self.sheet = sheet
        self.path, self.names, self.units = sheet.path, sheet.names, sheet.units
        self.first_column = sheet.first_column
        self.clocks = find_clocks(sheet, options)
        self.clock = self.clocks[0] if self.clocks and options.time_column != NO_CLOCK else None
        # Breaths come when they come, and each is judged by itself.
        self._has_rate = not names_breaths(sheet.names)
        counters = [each for each in self.clocks[1:] if each.counts_samples and self._has_rate]
        # The clocks that are searched for gaps.
        self.followed = [self.clock, *counters] if self.clock else []
        self._missing = options.missing
        measured = self.clock.rate_hz if self.clock else None
        self.rate_hz = (measured or stated_rate(sheet)) if self._has_rate else None
        if self._has_rate and self.clock and not (self.rate_hz or options.rate):
            self._say_why_no_rate(self.clock)

    def _say_why_no_rate(self, clock: Clock) -> None:
        if not clock.pace and len(clock.head_steps) > 2:
            self.sheet.notice(f"{clock.name} does not run forward, so shows no rate and no gaps")
        elif clock.pace and not clock.pace.is_steady:
            self.sheet.notice(f"{clock.name} is too uneven to give a rate; see --rate")
        elif clock.pace and not clock.counts_samples:
            self.sheet.notice(f"{clock.name} has no clear unit, so gives no rate; see --rate")

    @property
    def decimal_comma(self) -> bool:
        return self.sheet.decimal_comma

    def plain(self, cell: str) -> str:
        return self.sheet.plain(cell)

    def _blocks(self) -> Iterator[_Block]:
        followers = [
            _Follower(clock, strict=clock is self.clock and self._has_rate)
            for clock in self.followed
        ]
        timed = ((rows, [each.read(rows) for each in followers]) for rows in self.sheet.blocks())
        end = (list[Row](), [(np.empty(0), np.empty(0))] * len(followers))
        start, allowance = 0, min(2 * LONGEST_GAP, GAP_CELLS // self.sheet.width)
        for (rows, now), (_, later) in pairwise(chain(timed, [end])):
            breaks: dict[int, tuple[int, str]] = {}
            for follower, (_, steps), (_, following) in zip(followers, now, later, strict=True):
                for found in follower.breaks(steps, following) if self._has_rate else ():
                    breaks.setdefault(found.place, follower.explain(found))
            inserted, allowance = np.zeros(len(rows), np.intp), allowance + GAPS_PER_ROW * len(rows)
            for place in sorted(breaks):
                inserted[place] = max(min(breaks[place][0], LONGEST_GAP, allowance), 1)
                allowance -= int(inserted[place])
            samples = start + np.arange(len(rows)) + np.cumsum(inserted)
            gaps = [
                Gap(int(samples[at] - inserted[at]), int(samples[at]), rows[at][0], breaks[at][1])
                for at in sorted(breaks)
            ]
            yield _Block(rows, now[0][0] if now else None, samples, gaps)
            start = int(samples[-1]) + 1

    def rows(self) -> Iterator[Row]:
        """One for each sample: the rows of the sheet, and empty ones for its gaps."""
        sample = 0
        for block in self._blocks():
            for row, at in zip(block.rows, block.samples.tolist(), strict=True):
                yield from ((row[0], [""] * self.sheet.width) for _ in range(at - sample))
                yield row
                sample = at + 1

    def _note(
        self, timeline: Timeline, block: _Block, values: Floats, columns: Sequence[int]
    ) -> None:
        samples = block.samples.astype(float)
        timeline.lines.extend(samples, np.array([line for line, _ in block.rows], float))
        if self.clock and block.times is not None:
            pace = self.clock.pace
            is_even = self._has_rate and pace and pace.is_steady
            timeline.times.extend(samples, block.times, pace.tolerance if pace and is_even else 0)
        for gap in block.gaps:
            if timeline.add_gap(gap) <= GAPS_NOTICED:
                self.sheet.notice(str(gap))
        blank = np.isnan(values)
        for place in np.flatnonzero(blank.any(axis=0)).tolist():
            timeline.add_blanks(columns[place], block.samples[blank[:, place]])
        timeline.length = int(block.samples[-1]) + 1

    def signals(self, columns: Sequence[int], skipped: tuple[str, ...]) -> Signals:
        """Only the columns in use are parsed, so that text in another does no harm."""

        def chunks() -> Iterator[Floats]:
            start = 0
            for block in self._blocks():
                values = self.sheet.parse(block.rows, columns)
                values[np.isin(values, self._missing)] = np.nan
                if start == timeline.length:
                    self._note(timeline, block, values, columns)
                stop = int(block.samples[-1]) + 1
                if block.gaps:
                    values, read = np.full((stop - start, len(columns)), np.nan), values
                    values[block.samples - start] = read
                yield from (
                    values[at : at + CHUNK_ROWS] for at in range(0, len(values), CHUNK_ROWS)
                )
                start = stop
            timeline.complete = True

        def read_all() -> None:
            deque(chunks(), 0)

        timeline = Timeline(read_all, self.clock.spell if self.clock else None)
        names = distinct_names(self.sheet)
        return Signals(
            tuple(names[column] for column in columns),
            tuple(self.sheet.name_and_unit(column)[1] for column in columns),
            self.rate_hz,
            chunks,
            self.sheet.notice.source,
            self.sheet.has_header,
            skipped=skipped,
            origin=Origin(self, tuple(columns), (1.0,) * len(columns)),
            timeline=timeline,
        )
