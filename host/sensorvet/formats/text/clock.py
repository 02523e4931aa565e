"""A column of times or of sample numbers, and the rate that it gives."""

from collections.abc import Sequence

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.errors import InputError
from sensorvet.formats.text import times
from sensorvet.formats.text.header import clock_name
from sensorvet.formats.text.lines import Row
from sensorvet.formats.text.logs import CLOCK_NAME
from sensorvet.formats.text.pace import Pace, pace_of
from sensorvet.formats.text.sheet import Sheet
from sensorvet.formats.text.values import is_missing, is_number, is_spreadsheet_error
from sensorvet.recordings.units import unit_factor

NO_CLOCK = "none"
SECONDS = {
    "min": 60.0,
    "minutes": 60.0,
    "h": 3600.0,
    "hours": 3600.0,
    "millis": 1e-3,
    "micros": 1e-6,
}
# Whole numbers in this range, or 1,000 times it and so on, are seconds since 1970.
UNIX_TIMES = (1e9, 4e9)
# A spreadsheet counts dates in days. These are 1970 and 2100.
SPREADSHEET_DAYS = (25569, 73051)


class Clock:
    """A column that counts time or samples. `seconds` is its unit, if that is known."""

    def __init__(self, sheet: Sheet, column: int, head: Sequence[Row]) -> None:
        self.sheet, self.column = sheet, column
        self.name, self._unit = sheet.name_and_unit(column)
        self._style = times.Style()
        self._form: times.Form | None = None
        self.date_column: int | None = None
        self._zone = 0.0
        if column in sheet.layout.times:
            self._study_text(head)
        values = self.values(head)
        self._first = float(next(iter(values[np.isfinite(values)]), 0))
        self._is_whole = not np.any(values[np.isfinite(values)] % 1)
        self.seconds = self._find_unit()
        self.pace: Pace | None = None
        self.head_steps = self.steps(values[np.isfinite(values)])
        self.pace = pace_of(self.head_steps, self.name == CLOCK_NAME)
        if self.pace and np.isnan(values).any():
            self.pace = pace_of(self.steps(self.filled(values)), self.name == CLOCK_NAME)

    def _study_text(self, head: Sequence[Row]) -> None:
        def first_time(column: int) -> str:
            rows = (*head, *self.sheet.layout.head)
            return next(c[column] for _, c in rows if column < len(c) and times.is_time(c[column]))

        cell = first_time(self.column)
        self._form = times.form_of(cell)
        # A workbook gives midnight as a bare date.
        if self._form == "date" and any(":" in cells[self.column] for _, cells in head):
            self._form = "date and time"
        dated = self.column
        beside = (n for n in (self.column - 1, self.column + 1) if n in self.sheet.layout.times)
        dates = [n for n in beside if times.form_of(first_time(n)) == "date"]
        if dates and self._form in ("time", "two fields"):
            self._form, self.date_column, dated = "date and time", dates[0], dates[0]
        day_first = not times.may_swap_day_and_month(first_time(dated)) or times.comes_day_first(
            filter(None, (times.date_in(cells[dated]) for _, cells in self.sheet.rows()))
        )
        hours_first = self.date_column is not None or self._unit.lower() in ("hh:mm", "h:mm")
        self._style = times.Style(day_first, hours_first)
        if self._form == "two fields" and hours_first:
            self._form = "time"
        self._zone = times.zone_seconds(cell, self._style)

    def _find_unit(self) -> float | None:
        if self._form:
            # 09:15 may be hours and minutes, or minutes and seconds.
            is_open = self._form == "two fields" and self._is_whole and not self._unit
            return None if is_open else 1.0
        match = clock_name(self.sheet.names[self.column])
        unit = self._unit or (match and (match["unit"] or match["bare"])) or ""
        if unit:
            return SECONDS.get(unit.lower()) or unit_factor(unit, "s")
        if match and not match["time"]:
            return None
        if "date" in self.name.lower() and SPREADSHEET_DAYS[0] < self._first < SPREADSHEET_DAYS[1]:
            return times.DAY
        for seconds in (1, 1e-3, 1e-6, 1e-9):
            if UNIX_TIMES[0] < self._first * seconds < UNIX_TIMES[1]:
                return seconds
        # Whole numbers with no unit could count anything.
        return None if self._is_whole else 1.0

    @property
    def counts_samples(self) -> bool:
        return not self._form and not self.seconds and self._is_whole

    @property
    def rate_hz(self) -> float | None:
        if not (self.pace and self.pace.is_steady and self.seconds):
            return None
        return float(f"{1 / (self.pace.period * self.seconds):.5g}")

    def _value(self, cells: list[str]) -> float:
        cell = cells[self.column]
        if not self._form:
            return float(self.sheet.plain(cell) if is_number(cell) else "no number")
        seconds = times.to_seconds(cell, self._style)
        if self.date_column is None:
            return seconds
        return seconds + times.to_seconds(cells[self.date_column], self._style)

    def values(self, rows: Sequence[Row], strict: bool = False) -> Floats:
        """NaN where a cell holds no time. If `strict`, only an empty one may."""
        if not self._form:
            try:
                values: Floats = self.sheet.parse(rows, [self.column])[:, 0]
                if np.isfinite(values).all():
                    return values
            except InputError:
                pass
        found = []
        for line, cells in rows:
            try:
                found.append(self._value(cells))
            except ValueError:
                cell = cells[self.column]
                if strict and (is_spreadsheet_error(cell) or not is_missing(cell)):
                    raise self.sheet.fail(
                        f"{cell[:40]!r} in column {self.sheet.names[self.column]} is not a time; "
                        f"mend it, or give --time-column {NO_CLOCK} and --rate",
                        line,
                    ) from None
                found.append(np.nan)
        return np.where(np.abs(found) < 1e30, found, np.nan)

    def filled(self, values: Floats, last: float = np.nan) -> Floats:
        """A row with no time is taken to have come on time. `last` is the time before these."""
        known = np.flatnonzero(np.isfinite(joined := np.append(last, values)))
        if len(known) == len(joined):
            return values
        if not len(known):
            joined[0], known = 0, np.zeros(1, int)
        places = np.arange(len(joined))
        nearest = known[np.maximum(np.searchsorted(known, places, "right") - 1, 0)]
        period = self.pace.period if self.pace else 0
        return np.asarray(joined[nearest] + (places - nearest) * period)[1:]

    def steps(self, values: Floats) -> Floats:
        """From each time to the next, across midnight and the overflow of a counter."""
        steps = np.diff(values)
        forward = steps[steps > 0]
        usual = self.pace.tick if self.pace else np.median(forward) if len(forward) else 0
        for place in np.flatnonzero(steps < 0).tolist():
            if self._form in ("time", "two fields"):
                spans = [3600, 1440] if self._form == "two fields" else [times.DAY // 2, times.DAY]
            elif self._is_whole and not self._form and values[place] > 64:
                spans = [2 ** int(values[place]).bit_length()]
            else:
                continue
            for span in spans:
                # Past midnight there may well be a gap too.
                if 0 <= steps[place] + span <= (3600 if span == times.DAY else 2 * usual):
                    steps[place] += span
                    break
        return steps

    def spell(self, value: float) -> str:
        if self._form:
            return times.spell_time(value + self._zone, self._form)
        if not self.seconds:
            return f"{self.name} {value:.10g}"
        if self.seconds == times.DAY:
            return times.spell_time((value - SPREADSHEET_DAYS[0]) * times.DAY, "date and time")
        seconds = value * self.seconds
        if UNIX_TIMES[0] < seconds < UNIX_TIMES[1]:
            return f"{times.spell_time(seconds, 'date and time')} UTC"
        return f"{round(seconds, 3):.10g} s"
