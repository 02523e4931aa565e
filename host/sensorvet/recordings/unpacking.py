"""Compressed files and standard input, copied to a temporary file that can be read many times."""

import atexit
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import BinaryIO

from sensorvet.errors import InputError

STANDARD_INPUT = Path("-")
PACKED_SUFFIXES = (".gz", ".xz", ".bz2")
# The standard library's module for each kind, and how such a file starts.
SIGNATURES = {"gzip": rb"\x1f\x8b\x08", "lzma": rb"\xfd7zXZ\0", "bz2": rb"BZh\d(1AY&SY|\x17rE8P)"}
# Past the first 64 MiB, a file that unpacks to more than 200 times its size is refused.
LARGEST_RATIO = 200
RATIO_APPLIES_FROM = 64 << 20
BLOCK_BYTES = 1 << 20

_copies: dict[object, Path] = {}


@cache
def scratch_folder() -> Path:
    """Private to this user, and removed when the program ends."""
    folder = Path(tempfile.mkdtemp(prefix="sensorvet-"))
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder


def is_piped(path: Path) -> bool:
    """Standard input, or a shell's `<(command)`."""
    named = path == Path("/dev/stdin") or path.parent == Path("/dev/fd")
    return path == STANDARD_INPUT or (named and path.is_fifo())


def _copy(source: BinaryIO, limit: Callable[[], int], too_large: str) -> Path:
    with tempfile.NamedTemporaryFile(dir=scratch_folder(), delete=False) as copy:
        try:
            while block := source.read(BLOCK_BYTES):
                if copy.tell() + len(block) > limit():
                    raise InputError(f"{too_large} the limit of {limit():,} bytes")
                copy.write(block)
        except BaseException:
            copy.truncate(0)
            raise
    return Path(copy.name)


def piped_copy(path: Path, largest: int) -> Path:
    too_large = f"{path}: the input is past"
    if path != STANDARD_INPUT:
        if path not in _copies:
            with path.open("rb") as pipe:
                _copies[path] = _copy(pipe, lambda: largest, too_large)
        return _copies[path]
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("-: nothing is piped to standard input")
    if sys.stdin not in _copies:
        _copies[sys.stdin] = _copy(sys.stdin.buffer, lambda: largest, too_large)
    return _copies[sys.stdin]


def decompressed(path: Path, name: Path, largest: int) -> Path:
    """`path` itself if it is not compressed. Messages call it `name`."""
    with path.open("rb") as file:
        start = file.read(10)
    module = next((each for each, mark in SIGNATURES.items() if re.match(mark, start)), None)
    if not module:
        return path
    status = path.stat()
    key = (path.resolve(), status.st_size, status.st_mtime_ns)
    if key not in _copies:
        from lzma import LZMAError

        def limit() -> int:
            return min(largest, max(RATIO_APPLIES_FROM, LARGEST_RATIO * packed.tell()))

        try:
            with path.open("rb") as packed, import_module(module).open(packed) as file:
                _copies[key] = _copy(file, limit, f"{name}: unpacks to more than")
        except EOFError:
            raise InputError(f"{name}: the compressed file is cut short") from None
        except (OSError, LZMAError, zlib.error) as error:
            cause = getattr(error, "strerror", None) or "the compressed file is damaged"
            raise InputError(f"{name}: cannot unpack: {cause}") from None
    return _copies[key]
