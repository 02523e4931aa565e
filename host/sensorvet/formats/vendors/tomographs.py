"""Which maker's EIT instrument wrote a file."""

from pathlib import Path

from sensorvet.errors import InputError
from sensorvet.formats.vendors import draeger, sciospec, swisstom
from sensorvet.formats.vendors.packed_frames import PACKED
from sensorvet.recordings.files import start_of, suffix_of

# By suffix, the makers of files that hold images.
IMAGES = {".bin": "Dräger", ".zri": "Sentec"}
# Dräger's mark comes within so many bytes.
START_BYTES = 128


def makers_format(path: Path) -> str | None:
    """The `NAME` of the reader for a file or folder, if it is in a format that has a header."""
    if path.is_dir() or suffix_of(path) == ".setup":
        return sciospec.NAME
    if draeger.recognizes(start := start_of(path, START_BYTES)):
        return draeger.NAME
    # These two start with plain numbers, so their name must agree.
    readers = (swisstom, sciospec) if suffix_of(path) == ".eit" else ()
    return next((reader.NAME for reader in readers if reader.recognizes(start)), None)


def is_from_tomograph(path: Path) -> bool:
    """Whether a file or folder is in a format that only EIT uses, be it one that is refused."""
    if path.is_dir():
        first = sciospec.frame_files(path)[:1]
        return any(sciospec.recognizes(start_of(file, START_BYTES)) for file in first)
    has_header, suffix = bool(makers_format(path)), suffix_of(path)
    if suffix == ".bin":
        return any(path.stat().st_size % size == 0 for size in draeger.IMAGE_BYTES)
    return has_header or suffix in (*PACKED, *IMAGES, ".eit")


def refuse_unreadable(path: Path) -> None:
    """Of a file in no `makers_format`: raises if its name says that it has no voltages to give."""
    if (suffix := suffix_of(path)) in IMAGES:
        raise InputError(
            f"{path}: a {IMAGES[suffix]} {suffix} file holds images and no voltages; "
            "give the .eit file of the same recording"
        )
    if suffix == ".eit":
        raise InputError(f"{path}: is no .eit file of Dräger, Swisstom or Sciospec")
