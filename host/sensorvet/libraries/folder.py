"""Writes generated files to a folder, and never loses a file that its user wrote or edited."""

import hashlib
import json
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from sensorvet.errors import InputError
from sensorvet.recordings.files import write_output

# The SHA-256 of each file of the last export.
RECORD = ".sensorvet-export.json"


def _digest(data: bytes) -> str:
    """Line endings do not count, since Git may change them."""
    return hashlib.sha256(data.replace(b"\r\n", b"\n")).hexdigest()


def _digest_of(path: Path) -> str | None:
    return _digest(path.read_bytes()) if path.is_file() else None


def _recorded(folder: Path) -> dict[str, str]:
    try:
        record = json.loads((folder / RECORD).read_bytes())
        return {
            name: str(digest)
            for name, digest in record.items()
            if (folder / name).resolve().is_relative_to(folder.resolve())
        }
    except (OSError, ValueError, AttributeError, RecursionError):
        return {}


def _to_write(folder: Path, digests: Mapping[str, str], recorded: Mapping[str, str]) -> list[str]:
    """A file that was edited stays as it is, unless the export has a change for it too."""
    names = []
    for name, digest in digests.items():
        path = folder / name
        if blocker := next((p for p in path.parents if p.exists() and not p.is_dir()), None):
            raise InputError(f"{blocker}: is a file, where the library needs a folder")
        present = _digest_of(path)
        if present == digest:
            continue
        if not path.exists() or (present is not None and present == recorded.get(name)):
            names.append(name)
        elif present is None or digest != recorded.get(name):
            raise InputError(
                f"{path}: was edited, or is not from an export, and will not be overwritten; "
                "move it, or name another folder"
            )
    return names


def _remove(folder: Path, name: str) -> None:
    (folder / name).unlink()
    with suppress(OSError):
        for parent in Path(name).parents[:-1]:
            (folder / parent).rmdir()


def write_folder(folder: Path, files: Mapping[str, str]) -> None:
    """Checks every file before it writes any. Removes what only the last export needed."""
    digests = {name: _digest(text.encode()) for name, text in files.items()}
    try:
        recorded = _recorded(folder)
        for name in _to_write(folder, digests, recorded):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            write_output(folder / name, files[name].encode())
        for name, digest in recorded.items():
            if name not in files and _digest_of(folder / name) == digest:
                _remove(folder, name)
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot write: {error.strerror}") from error
    write_output(folder / RECORD, json.dumps(digests, indent=1, sort_keys=True).encode() + b"\n")
