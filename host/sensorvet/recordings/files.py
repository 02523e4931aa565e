"""Opening inputs and writing outputs, so that errors name the file and nothing is lost."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

from sensorvet.errors import InputError
from sensorvet.recordings.unpacking import PACKED_SUFFIXES, decompressed, is_piped, piped_copy

LARGEST_INPUT = 4 << 30
# Unlike signals, spectra are held in memory whole.
LARGEST_SPECTRA_FILE = 256 << 20


def suffix_of(path: Path) -> str:
    """In lower case, and from under a `.gz` or the like."""
    return (Path(path.stem) if path.suffix.lower() in PACKED_SUFFIXES else path).suffix.lower()


def unpacked(path: Path, largest: int = LARGEST_INPUT) -> Path:
    """A regular file with the contents of `path`, which may be compressed or `-`."""
    try:
        if is_piped(path):
            file = piped_copy(path, largest)
        elif path.is_dir():
            raise InputError(f"{path}: is a folder, with no recording to take; name a file")
        elif path.exists() and not path.is_file():
            raise InputError(f"{path}: not a regular file; save it to one, or pipe it to -")
        else:
            file = path
        file = decompressed(file, path, largest)
        size = file.stat().st_size
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error
    if size > largest:
        raise InputError(f"{path}: {size:,} bytes is past the limit of {largest:,}")
    if size == 0:
        raise InputError(f"{path}: the file is empty")
    return file


def open_input(path: Path, largest: int = LARGEST_INPUT) -> BinaryIO:
    try:
        return unpacked(path, largest).open("rb")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}") from error


def read_input(path: Path, largest: int = LARGEST_INPUT) -> bytes:
    with open_input(path, largest) as file:
        return file.read()


def start_of(path: Path, count: int = 256) -> bytes:
    """The first bytes of an input, by which its format is recognized."""
    with open_input(path) as file:
        return file.read(count)


def check_output(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse, before any long work, an output that could not or must not be written."""
    if path.is_dir():
        raise InputError(f"{path}: is a folder; name a file to write")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist")
    for other in inputs:
        both = path.exists() and other.exists()
        if path.samefile(other) if both else path.resolve() == other.resolve():
            raise InputError(
                f"{path}: is also an input or another output, and will not be overwritten"
            )


def write_output(path: Path, data: bytes) -> None:
    """Leave either the old file or the whole new one."""
    check_output(path)
    target = path.resolve()
    scratch = target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        if path.exists() and not path.is_file():
            path.write_bytes(data)  # A device or pipe must not be replaced.
            return
        try:
            with scratch.open("wb") as file:
                file.write(data)
                os.fsync(file.fileno())
            scratch.replace(target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot write: {error.strerror}") from error
