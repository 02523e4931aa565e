"""What a cell holds: a number, in one of the ways that they are written, or no reading."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice

from sensorvet.formats.options import DecimalMark

# Stands for a value that a damaged line of a log has lost.
LOST = "\N{REPLACEMENT CHARACTER}"
MISSING_WORDS = frozenset(
    {"", "nan", "-nan", "na", "n/a", "#n/a", "n.a.", "null", "none", "-", "--", "---", "?", LOST}
    | {"ovf", "overflow", "err", "error", "timeout", "<na>", "\N{EN DASH}", "\N{EM DASH}"}
)

_REAL = r"(?:(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?|inf(?:inity)?|nan)"
_NUMBER = re.compile(rf"\(?[-+]?{_REAL}(?:[ij]|\s*[-+]\s*-?{_REAL}\s*[ij])?\)?", re.I | re.A)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([,.' ])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d*)?", re.A)
_AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}", re.A)
_HUNDREDS = re.compile(r"[-+]?[1-9]\d\d", re.A)
_SPREADSHEET_ERROR = re.compile(r"#(n/[av]|[\w/]+[!?])|#{3,}|err:\d+", re.I)
# A number that was too wide for its field, or out of the instrument's range.
_OUT_OF_RANGE = re.compile(r"[<>]\s?-?[\d.,]+|\*{2,}|-{2,}")


def is_number(cell: str) -> bool:
    return _NUMBER.fullmatch(cell) is not None or _GROUPED.fullmatch(cell) is not None


def is_spreadsheet_error(cell: str) -> bool:
    return _SPREADSHEET_ERROR.fullmatch(cell) is not None


def is_missing(cell: str) -> bool:
    return (
        cell.lower() in MISSING_WORDS
        or is_spreadsheet_error(cell)
        or _OUT_OF_RANGE.fullmatch(cell) is not None
    )


def is_ambiguous(cell: str) -> bool:
    """1,102 and 1.102 may each be about one or about a thousand."""
    return _AMBIGUOUS.fullmatch(cell) is not None


def is_stored_number(cell: str) -> bool:
    """The cells that a workbook stores as numbers have a point, whatever its text has."""
    return "," not in cell and _GROUPED.fullmatch(cell) is None


def _shown_mark(cell: str) -> str | None:
    """The decimal mark that one number proves."""
    if is_ambiguous(cell):
        return None
    if grouped := _GROUPED.fullmatch(cell):
        return grouped[2] or {",": ".", ".": ","}.get(grouped[1])
    return "." if "." in cell else "," if "," in cell else None


def _beside_hundreds(columns: Iterable[Sequence[str]], mark: str) -> bool:
    """A column with both 998 and 1,102 counts on past a thousand."""
    return any(
        any(mark in cell for cell in cells) and any(map(_HUNDREDS.fullmatch, cells))
        for cells in columns
    )


class DoubtfulMark(Exception):
    """Its argument is a cell that can be read in two ways."""


def decimal_mark(columns: Sequence[Sequence[str]], delimiter: str | None) -> DecimalMark | None:
    """The decimal mark of the numbers in these columns, or None if they are all whole."""
    if delimiter is None:
        columns = [
            [c for c in cells if not ("." in c and is_stored_number(c))] for cells in columns
        ]
    marked = [cell for cells in columns for cell in cells if "," in cell or "." in cell]
    # A few hundred numbers that prove their mark outvote any that are mistyped.
    if shown := list(islice(filter(None, map(_shown_mark, filter(is_number, marked))), 200)):
        return "comma" if shown.count(",") > shown.count(".") else "point"
    if not (marked := list(filter(is_number, marked))):
        return None
    with_comma = next((cell for cell in marked if "," in cell), None)
    if delimiter == ",":
        return "point"
    if not with_comma:
        if _beside_hundreds(columns, "."):
            raise DoubtfulMark(marked[0])
        return "point"
    if all("," in cell for cell in marked):
        if _beside_hundreds(columns, ","):
            return "point"
        if delimiter == ";":
            return "comma"
    raise DoubtfulMark(with_comma)


def plain_number(cell: str, mark: DecimalMark | None) -> str | None:
    """A number as Python reads it, or None if it is written with the other decimal mark."""
    point, other = (",", ".") if mark == "comma" else (".", ",")
    grouped = _GROUPED.fullmatch(cell)
    if grouped and grouped[1] != point and grouped[2] != other:
        cell = cell.replace(grouped[1], "")
    elif other in cell:
        return None
    text = cell.replace(",", ".").replace(" ", "").replace("+-", "-")
    return re.sub(r"[iI](?=\)?$)", "j", text)
