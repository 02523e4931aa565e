"""What a row below the header is, as far as the row itself shows."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from itertools import pairwise
from operator import itemgetter

from sensorvet.formats.text.header import is_comment, is_rule, is_text
from sensorvet.formats.text.layout import Layout
from sensorvet.formats.text.logs import CLOCK_NAME
from sensorvet.formats.text.times import is_time
from sensorvet.formats.text.values import LOST, is_number

_SUMMARY = re.compile(
    r"^((grand |sub)?totals?|sum|summe|gesamt|mean|average|avg|mittelwert|median|max(imum)?"
    r"|min(imum)?|peak|sd|std|stdev|count)\b",
    re.I | re.M,
)
_COMMENT = re.compile(r"^[#%/]", re.M)
_NUMBER_CHARACTERS = b"0123456789+-.,eEijNA\n"
_PLAIN_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


class Kind(Enum):
    DATA = auto()
    BLANK = auto()
    # Separators with nothing between them.
    EMPTY = auto()
    COMMENT = auto()
    HEADER = auto()
    OTHER_HEADER = auto()
    TEXT = auto()
    SUMMARY = auto()
    # What becomes of the remaining kinds depends on the rows around them.
    WRONG_WIDTH = auto()
    BAD_CELL = auto()
    UNTIMED = auto()
    # It has text for a time; or starts with `Max`, which may also name a phase of a test.
    LABELLED = auto()


class RowSorter:
    def __init__(self, layout: Layout, is_text_file: bool) -> None:
        self._layout = layout
        self._is_text_file = is_text_file
        rows = layout.header.rows if layout.header else []
        self._header_rows = [layout.padded(cells) for _, cells in rows]
        self._numbers_of = itemgetter(*layout.numeric, layout.numeric[0])
        # The column in which a footer shows, by a label or an empty cell.
        self._lead = layout.key if layout.key is not None or 0 not in layout.numeric else 0

    def are_plain(self, rows: Sequence[list[str]]) -> bool:
        """A quick test of many rows at once. True only if all are data."""
        if set(map(len, rows)) != {self._layout.width}:
            return False
        numbers = "\n".join(map("".join, map(self._numbers_of, rows)))
        if numbers.encode().translate(None, _NUMBER_CHARACTERS) or "----" in numbers:
            return False
        if self._lead is None:
            firsts = "\n".join(map(itemgetter(0), rows))
            is_labelled = _SUMMARY.search(firsts) or _COMMENT.search(firsts)
            return not is_labelled and "\n\n" not in f"\n{numbers}\n"
        leads = list(map(itemgetter(self._lead), rows))
        if not all(leads) or not "".join(map(itemgetter(0), leads)).replace("-", "0").isdigit():
            return False
        return not self._lead or not _COMMENT.search("\n".join(map(itemgetter(0), rows)))

    def _has_wrong_width(self, cells: list[str]) -> bool:
        layout = self._layout
        spills = len(cells) > layout.width and is_number(cells[layout.width])
        is_short = len(cells) <= max(layout.numeric[-1], layout.key or 0)
        return (self._is_text_file and (spills or is_short)) or LOST in cells

    def _is_other_header(self, cells: list[str]) -> bool:
        """It shares a name with the table's own, as a second table's clock does."""
        names = set(self._layout.names) - {CLOCK_NAME}
        return bool(self._layout.header) and not names.isdisjoint(cells) and len(cells) > 1

    def kind(self, cells: list[str]) -> Kind:
        layout = self._layout
        if not any(cells):
            # With a clock, it is the clock that tells whether a sample is lost.
            is_row = len(cells) >= layout.width > 1 and self._is_text_file
            return Kind.EMPTY if is_row and layout.key is None else Kind.BLANK
        full, is_wrong = layout.padded(cells), self._has_wrong_width(cells)
        if not is_wrong and self.are_plain([full]):
            return Kind.DATA
        if full in self._header_rows:
            return Kind.HEADER
        if is_comment(cells):
            return Kind.COMMENT
        values = [full[column] for column in layout.numeric]
        texts = [cell for cell in values if is_text(cell)]
        key = "" if layout.key is None else full[layout.key]
        if any(map(_SUMMARY.match, [*texts, key])):
            return Kind.SUMMARY
        if len(texts) == len(values) and not is_wrong and self._is_other_header(full):
            return Kind.OTHER_HEADER
        numbers = sum(map(is_number, values))
        is_mostly_text = (texts and (len(texts) > numbers or is_text(key))) or (
            not numbers and any(map(is_text, cells))
        )
        is_timed = is_time(key) or is_number(key)
        if is_rule(cells) or (texts and is_wrong) or (is_mostly_text and not is_timed):
            return Kind.TEXT
        if is_wrong:
            return Kind.WRONG_WIDTH
        if is_text(key):
            return Kind.LABELLED
        if texts:
            return Kind.BAD_CELL
        if self._lead is not None and not full[self._lead]:
            return Kind.UNTIMED
        return Kind.LABELLED if _SUMMARY.match(full[0]) else Kind.DATA


def _decimals(cell: str) -> int:
    return len(re.sub(r"^-?\d*[.,]?", "", cell))


def looks_cut(cell: str, neighbours: list[str], at_end: bool) -> bool:
    """Whether a number has lost its end, or else its start. The nearest neighbour comes first."""
    if len(neighbours) < 3 or not all(map(_PLAIN_NUMBER.fullmatch, neighbours)):
        return False
    if not _PLAIN_NUMBER.fullmatch(cell):
        return re.fullmatch(r"-?\d*[.,]?\d*e?-?", cell) is not None
    usual, *others = set(map(_decimals, neighbours))
    if not others and _decimals(cell) < usual and (at_end or cell != "0"):
        return True
    # Where the decimals do not tell, a number must be both short and far from the last.
    value, *values = (float(each.replace(",", ".")) for each in (cell, *neighbours))
    is_far = abs(value - values[0]) > 4 * max(abs(a - b) for a, b in pairwise(values))
    is_short = len(cell) < len(neighbours[0]) and not (at_end and _decimals(cell))
    return is_far and is_short and cell != "0"
