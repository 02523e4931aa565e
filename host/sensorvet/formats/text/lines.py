"""From the bytes of a text file to numbered lines, and from a line to its cells."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain, islice, repeat
from pathlib import Path

from sensorvet.errors import InputError
from sensorvet.formats.text.times import is_time
from sensorvet.formats.text.values import is_number
from sensorvet.recordings.files import open_input

Line = tuple[int, str]
Row = tuple[int, list[str]]

# The most lines before the data, and how much of a file is studied to find its layout.
HEAD_LINES = 600
STUDIED_LINES = 1000
STUDIED_CHARACTERS = 1 << 18
LONGEST_LINE = 1 << 24
MOST_COLUMNS = 1 << 16
BLOCK_CHARACTERS = 1 << 16
BATCH_LINES = 32
# Stands for a line that holds no data. Its own text is not passed on, as it may be personal.
OTHER_TEXT = "..."
SPACES = " "
DELIMITER_NAMES = {"\t": "tab", ";": "semicolon", ",": "comma", "|": "bar", SPACES: "spaces"}
DELIMITERS = tuple(DELIMITER_NAMES)

_TYPOGRAPHY = str.maketrans(
    {"\N{MINUS SIGN}": "-", "\N{NO-BREAK SPACE}": " ", "\N{NARROW NO-BREAK SPACE}": " "}
    | {"\N{PRIME}": "'", "\N{DOUBLE PRIME}": "''", "\N{RIGHT SINGLE QUOTATION MARK}": "'"}
    | {"\N{IDEOGRAPHIC SPACE}": " ", "\ufeff": "", "\N{ZERO WIDTH SPACE}": ""}
    | {chr(wide): chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)}
)
_THOUSANDS_SPACE = re.compile(r"(?<=\d)[\xa0\u202f\u2009](?=\d{3}(?!\d))")
_UNIT = re.compile(r"(?<=\d) ?[a-hk-zA-Z%°µ][a-zA-Z/]{0,4}$")
_TERMINAL_CODES = re.compile(r"\x1b\[[\d;]*[A-Za-z]|[\0\x1a]")
_LINE_OF_NUMBERS = re.compile(rb"[\r\n][ -~\t]*\d[ -~\t]*(?=[\r\n])")
# What a board prints as it starts.
_BOOT_TEXT = re.compile(
    r"\b(ready|start(ing|ed)|initiali[sz]\w+|boot\w*|hello|connect(ing|ed)|calibrating|setup|done"
    r"|reset(ting)?|restart\w*|taring|putty|0x[\da-f]+)\b|(\.\.\.|!)$|^```",
    re.I,
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# Numbers are ASCII in every legacy code page, so a wrong guess can only garble a name.
codecs.register_error("sensorvet-legacy", _as_windows_1252)


def _encoding(path: Path, sample: bytes) -> str:
    start = sample[:512]
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    for encoding, high_bytes in (("utf-16-le", start[1::2]), ("utf-16-be", start[::2])):
        if b"\0\0" not in start and 2 * high_bytes.count(0) > len(high_bytes):
            return encoding
    # A serial log may start with a little noise, zeros among it.
    if b"\0" in start and 2 * sum(map(len, _LINE_OF_NUMBERS.findall(sample))) < len(sample):
        raise InputError(f"{path}: a binary file, not a table of text or a workbook")
    return "utf-8"


def encoding_of(path: Path) -> str:
    with open_input(path) as file:
        start = file.read(1 << 16)
    encoding = _encoding(path, start[:4096])
    is_legacy = encoding == "utf-8" and "\ufffd" in start.decode(errors="replace")[:-1]
    return "windows-1252" if is_legacy else encoding


def tidied(text: str) -> str:
    """With plain characters for those of typesetting, and without a terminal's codes."""
    if "\x1b" in text or "\0" in text or "\x1a" in text:
        text = _TERMINAL_CODES.sub("", text)
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _THOUSANDS_SPACE.sub("", text).translate(_TYPOGRAPHY))


def _line_blocks(path: Path) -> Iterator[Iterable[Line]]:
    with open_input(path) as file:
        encoding = _encoding(path, file.read(4096))
        file.seek(0)
        text = io.TextIOWrapper(
            file, encoding, "sensorvet-legacy" if encoding == "utf-8" else "replace"
        )
        number = 1
        while block := text.read(BLOCK_CHARACTERS):
            rest = text.readline(LONGEST_LINE)
            lines = tidied(block + rest).removesuffix("\n").split("\n")
            if len(rest) == LONGEST_LINE or len(lines[-1]) >= LONGEST_LINE:
                last = number + len(lines) - 1
                raise InputError(f"{path}, line {last}: over {LONGEST_LINE:,} characters long")
            yield enumerate(lines, number)
            number += len(lines)


def read_lines(path: Path) -> Iterator[Line]:
    return chain.from_iterable(_line_blocks(path))


def lacks_last_line_end(path: Path) -> bool:
    with open_input(path) as file:
        file.seek(max(file.seek(0, io.SEEK_END) - 4, 0))
        return not file.read().rstrip(b"\0\x1a \t").endswith((b"\n", b"\r"))


def _has_too_many_cells(line: str) -> bool:
    cells = (line.split(None if each == SPACES else each, MOST_COLUMNS) for each in DELIMITERS)
    return max(map(len, cells)) > MOST_COLUMNS


def head_of(path: Path) -> list[Line]:
    """The first lines: enough to hold the longest preamble and some data."""
    head, size, long_lines = [], 0, 0
    for line in read_lines(path):
        head.append(line)
        size += len(line[1])
        long_lines += len(line[1]) > 200
        if len(line[1]) > MOST_COLUMNS and _has_too_many_cells(line[1]):
            raise InputError(f"{path}, line {line[0]}: past the limit of {MOST_COLUMNS:,} columns")
        if len(head) == STUDIED_LINES or (size > STUDIED_CHARACTERS and long_lines > 8):
            break
    return head


def split(line: str, delimiter: str) -> list[str]:
    if '"' in line:
        line = " ".join(line.split()) if delimiter == SPACES else line
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            cells = [line]
    elif delimiter == SPACES:
        return line.split() or [""]
    else:
        cells = line.split(delimiter)
    cells = [cell.strip() for cell in cells]
    if line.startswith("'"):
        # PhysioNet's CSV has single quotes.
        return [cell[1:-1] if cell[:1] == "'" == cell[1:][-1:] else cell for cell in cells]
    return cells


def _split_batch(lines: list[Line], delimiter: str) -> Iterable[Row]:
    numbers, texts = zip(*lines, strict=True)
    joined = "".join(texts)
    if delimiter == SPACES or any(mark in joined for mark in "\"' \t" if mark != delimiter):
        return zip(numbers, map(split, texts, repeat(delimiter)), strict=True)
    return zip(numbers, map(str.split, texts, repeat(delimiter)), strict=True)


def split_lines(lines: Iterable[Line], delimiter: str) -> Iterator[Row]:
    remaining = iter(lines)
    batches = iter(lambda: list(islice(remaining, BATCH_LINES)), [])
    return chain.from_iterable(_split_batch(batch, delimiter) for batch in batches)


def is_boot_text(line: str) -> bool:
    return _BOOT_TEXT.search(line) is not None


def _is_one_column(lines: list[Line], best: str) -> bool:
    """1,5 may be one number or two. A title, or a zero as in 1,05, shows that it is one."""
    texts = [line.strip() for _, line in lines if line.strip()]
    first = next((place for place, text in enumerate(texts) if is_number(text)), 0)
    titles = [text for text in texts[:first] if not is_boot_text(text) and text[:1] not in "#%"]
    if best != ",":
        return best != SPACES or (bool(titles) and len(titles[-1].split(" (")[0].split()) == 1)
    if titles and any(map(str.isalpha, titles[-1])):
        # Fractions that are padded with zeros are all of one length.
        tails = [text.partition(",")[2] for text in texts if re.fullmatch(r"-?\d+,\d+", text)]
        are_whole = len(set(map(len, tails))) > 1 and any(
            re.fullmatch(r"[1-9]\d?0", t) for t in tails
        )
        return "," not in titles[-1] and not (
            are_whole and not any(t[0] == "0" != t for t in tails)
        )
    return any(re.fullmatch(r"-?\d+,0\d+", text) for text in texts)


def find_delimiter(lines: list[Line]) -> str:
    """The one that leaves the largest share of cells as numbers or times."""
    with_digits = [line[:2000] for _, line in lines if re.search(r"\d", line)]
    # The second half is past any preamble, and mostly before any footer.
    later = with_digits[len(with_digits) // 2 :]
    sample = later[:: len(later) // 30 + 1] + with_digits[-5:]
    candidates = [each for each in DELIMITERS if any(each in line for line in sample)]

    def share(delimiter: str) -> float:
        rows = [[cell for cell in split(line, delimiter) if cell] for line in sample]
        found = [
            sum(is_number(_UNIT.sub("", cell)) or is_time(cell) for cell in cells) for cells in rows
        ]
        return sum(n / max(len(cells), 1) for n, cells in zip(found, rows, strict=True))

    # Spaces also part the words of notes, so they must win clearly.
    best = max(
        candidates, key=lambda each: share(each) * (0.8 if each == SPACES else 1), default="\t"
    )
    whole, parted = share("\t"), share(best)
    # Lines that are numbers as they stand may hold the delimiter as a decimal or thousands mark.
    is_doubtful = any(best in line.strip() and is_number(line.strip()) for line in sample)
    if is_doubtful and whole > 0.9 * parted:
        return "\t" if _is_one_column(lines, best) else best
    return best if parted > whole or best != SPACES else "\t"
