"""Where things are in the project, and what they are written in."""

from enum import Enum, auto
from pathlib import Path

ROOT = Path(__file__).parents[2]
SCHEMAS = ROOT / "schema"
CORE = ROOT / "c_core"
FIRMWARE = ROOT / "firmware"
MIRROR = FIRMWARE / "micropython/sensorvet"
HOST = ROOT / "host/sensorvet"
DOCS = ROOT / "docs"

# What a wholly generated file says in its first line.
NOTICE = "Written by tools/generate"


class Language(Enum):
    C = auto()
    MIRROR = auto()
    HOST = auto()
    MANUAL = auto()


def read_sources() -> dict[Path, str]:
    """The files that may hold generated text."""
    paths = [
        *CORE.rglob("*.[ch]"),
        *FIRMWARE.rglob("*.[ch]"),
        *FIRMWARE.rglob("*.py"),
        *MIRROR.parent.glob("*.json"),
        *HOST.parent.rglob("*.py"),
        *DOCS.rglob("*.md"),
    ]
    return {path: path.read_text("utf-8") for path in sorted(paths)}
