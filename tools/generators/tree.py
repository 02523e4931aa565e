"""Where things are in the project."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
SCHEMAS = ROOT / "schema"
CORE = ROOT / "c_core"
MIRROR = ROOT / "firmware/micropython/sensorvet"
HOST = ROOT / "host/sensorvet"
DOCS = ROOT / "docs"

# What a wholly generated file says in its first line.
NOTICE = "Written by tools/generate"
