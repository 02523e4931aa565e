"""The recordings in a folder."""

import logging
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from sensorvet.errors import InputError
from sensorvet.recordings.files import read_input, suffix_of
from sensorvet.recordings.names import listed

HIDDEN = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
# Of a WFDB record, in bytes.
LARGEST_HEADER = 1 << 20

_NO_RECORDING = re.compile(
    r"(readme|licen[cs]e|copying|records|annotators|(md5|sha\d+)sums)(\.\w+)?"
    r"|.*\.(md|rst|pdf|docx?|pptx?|html?|png|jpe?g|gif|svg|tiff?|mp4|svt|py|m|r|ipynb|ino|c|h|sh"
    r"|json|ya?ml|toml)",
    re.I,
)
_WFDB_ANNOTATIONS = re.compile(r"\.(atr|qrs|ann|xws|i{1,3}|av[rlf]|v[1-6]|atr_\w+)", re.I)

log = logging.getLogger(__name__)


def visible(folder: Path) -> list[Path]:
    """The entries of a folder in order, less those that a system or an editor leaves there."""
    return sorted(entry for entry in folder.iterdir() if not entry.name.startswith(HIDDEN))


def _members(header: Path) -> set[str]:
    """The signal files or segments that a WFDB header lists."""
    with suppress(InputError):
        lines = read_input(header, LARGEST_HEADER).decode(errors="replace").splitlines()
        names = [line.split()[0] for line in lines if line.strip()[:1] not in ("", "#")][1:]
        return {*names, *(f"{name}.hea" for name in names)} - {header.name}
    return set()


def _walk(folder: Path, left_out: list[Path], seen: set[Path]) -> Iterator[Path]:
    if folder.resolve() in seen:
        return
    seen.add(folder.resolve())
    try:
        entries = visible(folder)
        folders = set(filter(Path.is_dir, entries))
    except OSError:
        # Reading it gives the message.
        yield folder
        return
    if any(suffix_of(entry) == ".setup" for entry in entries):
        # Sciospec writes a file a frame, so the folder is the recording.
        yield folder
        return
    headers = [entry for entry in entries if entry.suffix == ".hea"]
    members = {name for header in headers for name in _members(header)}
    records = {header.stem for header in headers}
    for entry in entries:
        annotates = entry.stem in records and _WFDB_ANNOTATIONS.fullmatch(entry.suffix)
        if entry in folders:
            yield from _walk(entry, left_out, seen)
        elif annotates or _NO_RECORDING.fullmatch(entry.name):
            left_out.append(entry)
        elif entry.name not in members:
            yield entry


def expand_inputs(paths: Iterable[Path]) -> list[Path]:
    """Put in the place of each folder the recordings in it and below it, in order of name.

    A WFDB record is listed once, by its header. Documents, pictures and programs are named in a
    notice. A folder with no recording stays in the list, and reading it gives the message.
    """
    found: list[Path] = []
    for path in paths:
        left_out: list[Path] = []
        found += (list(_walk(path, left_out, set())) if path.is_dir() else []) or [path]
        if left_out:
            names = [str(each.relative_to(path)) for each in left_out]
            log.info("%s: left out, as no recordings: %s", path, listed(names, 12))
    return found
