"""Sorting the rows below a header into data, and what is left out with a notice."""

from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, dropwhile, islice, pairwise
from operator import itemgetter

from sensorvet.errors import InputError
from sensorvet.formats.text.cells import Page
from sensorvet.formats.text.header import is_text
from sensorvet.formats.text.layout import Layout
from sensorvet.formats.text.lines import Row, is_boot_text
from sensorvet.formats.text.row_kinds import Kind, RowSorter, looks_cut
from sensorvet.formats.text.values import LOST, is_number
from sensorvet.recordings.timeline import LONGEST_GAP

BATCH_ROWS = 128
NEIGHBOURS = 20
LONGEST_SUMMARY = 8
# So many rows of numbers below the table are a second table, and no footer.
LONGEST_FOOTER = 30
MOST_PENDING = 2000
REASONS = {
    Kind.COMMENT: "comments",
    Kind.HEADER: "the header again",
    Kind.TEXT: "text",
    Kind.SUMMARY: "a summary",
}
CUT = "cut short"
MAY_BE_DATA = (Kind.WRONG_WIDTH, Kind.BAD_CELL, Kind.UNTIMED, Kind.LABELLED)

_SECOND_TABLE = "a second table begins, with other columns; split the file"


@dataclass
class _Pending:
    """A row that is no plain data, or a run of empty ones."""

    kind: Kind
    line: int
    cells: list[str]
    last_line: int


class Body:
    """One pass over a table's rows."""

    def __init__(self, page: Page, layout: Layout) -> None:
        self._page = page
        self._layout = layout
        self._sorter = RowSorter(layout, page.delimiter is not None)
        self._left_out: dict[str, array[int]] = {}
        self._pending: list[_Pending] = []
        # The line of the last row of data; 0 before the first.
        self._last_line = 0
        # In a single column an empty line is an empty cell, unless all lines are spaced out.
        self._spacing = min((b[0] - a[0] for a, b in pairwise(layout.head)), default=1)

    def _fail(self, problem: str, line: int) -> InputError:
        return InputError(f"{self._page.notice.source}, line {line}: {problem}")

    def _leave_out(self, reason: str, line: int) -> None:
        self._left_out.setdefault(reason, array("q")).append(line)

    def _footer_start(self) -> int:
        """Where the footer begins among the rows after the last of data."""
        pending = self._pending
        kinds = [row.kind for row in pending]
        start = next((n for n, kind in enumerate(kinds) if kind not in MAY_BE_DATA), len(kinds))
        summaries = [Kind.LABELLED] if self._layout.key is None else [Kind.LABELLED, Kind.UNTIMED]
        while 0 < start <= LONGEST_SUMMARY and kinds[start - 1] in summaries:
            start -= 1
        numbers = [
            row.line
            for row in pending[start:]
            if row.kind in MAY_BE_DATA and not any(map(is_text, row.cells))
        ]
        if len(numbers) > LONGEST_FOOTER:
            raise self._fail(_SECOND_TABLE, numbers[0])
        return start

    def _is_cut(self, place: int, is_last: bool) -> bool:
        """A log starts and stops in mid-line, and a board that restarts goes on with text."""
        row, pending = self._pending[place], self._pending
        is_first = not self._last_line and place == 0
        after = next((n.kind for n in pending[place + 1 : place + 3] if n.kind != Kind.BLANK), None)
        if after in (Kind.TEXT, Kind.HEADER):
            return row.kind in (Kind.WRONG_WIDTH, Kind.BAD_CELL)
        if row.kind in (Kind.BAD_CELL, Kind.LABELLED):
            return is_first and row.line == 1
        follows_text = place > 0 and pending[place - 1].kind is Kind.TEXT
        return row.kind is Kind.WRONG_WIDTH and (is_first or is_last or follows_text)

    def _is_bad_reading(self, row: _Pending) -> bool:
        """One word, or a number among words, alone in a named single column is a mistyped cell."""
        is_alone = self._layout.width == len(self._pending) == 1 and bool(self._layout.header)
        words = row.cells[0].split()
        is_reading = len(words) == 1 or any(map(is_number, words))
        return row.kind is Kind.TEXT and is_alone and is_reading and not is_boot_text(row.cells[0])

    def _settle(self, at_end: bool = False) -> Iterator[Row]:
        """The pending rows that are data after all, now that it is known what follows them."""
        layout = self._layout
        footer = self._footer_start() if at_end else len(self._pending)
        for place, row in enumerate(self._pending):
            if row.kind is Kind.EMPTY and not at_end:
                yield from ((n, [""] * layout.width) for n in range(row.line, row.last_line + 1))
            elif row.kind in (Kind.BLANK, Kind.EMPTY):
                continue
            elif place >= footer:
                self._leave_out("a footer", row.line)
            elif row.kind is Kind.OTHER_HEADER:
                raise self._fail(_SECOND_TABLE, row.line)
            elif row.kind in REASONS and not self._is_bad_reading(row):
                self._leave_out(REASONS[row.kind], row.line)
            elif self._is_cut(place, at_end and place == footer - 1):
                self._leave_out(CUT, row.line)
            elif row.kind is not Kind.WRONG_WIDTH or LOST in row.cells:
                yield row.line, layout.padded(row.cells)
            elif layout.header and self._page.format != "serial log":
                raise self._fail(f"expected {layout.width} cells, found {len(row.cells)}", row.line)
            else:
                yield row.line, [LOST] * layout.width
        self._pending = []

    def _sort(self, line: int, cells: list[str]) -> Iterator[Row]:
        kind, pending = self._sorter.kind(cells), self._pending
        # A summary may have its numbers below its labels.
        if kind is Kind.DATA and any(
            row.kind is Kind.SUMMARY for row in pending[-LONGEST_SUMMARY:]
        ):
            kind = Kind.LABELLED
        if kind is Kind.DATA:
            only_blanks = all(row.kind is Kind.BLANK for row in pending)
            if self._layout.width == 1 and self._last_line and only_blanks:
                blanks = range(self._last_line + self._spacing, line, self._spacing)
                yield from ((blank, [""]) for blank in blanks[:LONGEST_GAP])
            if pending:
                yield from self._settle()
            yield line, self._layout.padded(cells)
            self._last_line = line
        elif kind in (Kind.BLANK, Kind.EMPTY) and pending and pending[-1].kind is kind:
            pending[-1].last_line = line
        else:
            pending.append(_Pending(kind, line, cells, line))
            if len(pending) == MOST_PENDING:
                yield from self._settle()
                self._last_line = line

    def _batches(self) -> Iterator[list[Row]]:
        """The rows of data, but for those that are pending at the end."""
        layout, source = self._layout, iter(self._page.rows())
        first = next(dropwhile(lambda row: row[0] < layout.first_line, source), None)
        rows = chain([first] if first else [], source)
        while batch := list(islice(rows, BATCH_ROWS)):
            # A workbook does not list its empty rows.
            is_unbroken = layout.width > 1 or batch[-1][0] - self._last_line == len(batch)
            cells = list(map(itemgetter(1), batch))
            if not self._pending and is_unbroken and self._sorter.are_plain(cells):
                self._last_line = batch[-1][0]
                yield batch
            elif batch := [kept for row in batch for kept in self._sort(*row)]:
                yield batch

    def batches(self) -> Iterator[list[Row]]:
        """The rows of data, each as wide as the table."""
        layout, batches = self._layout, self._batches()
        held = next(batches, [])
        if held and held[0][0] == 1 and not layout.header and self._page.delimiter is not None:
            following = [cells[0] for _, cells in layout.head[1 : NEIGHBOURS + 1]]
            if looks_cut(held[0][1][0], following, at_end=False):
                self._leave_out(CUT, held.pop(0)[0])
        for batch in batches:
            yield held[:-NEIGHBOURS]
            held = held[-NEIGHBOURS:] + batch
        if held and self._page.is_unfinished and not self._pending:
            last, *earlier = (cells[-1] for _, cells in reversed(held[-NEIGHBOURS:]))
            if looks_cut(last, earlier, at_end=True):
                self._leave_out(CUT, held.pop()[0])
        if not (held := held + list(self._settle(at_end=True))):
            raise InputError(f"{self._page.notice.source}: found no whole row of numbers")
        yield held
        for reason, lines in self._left_out.items():
            self._page.notice.lines(reason, lines)
