"""The mirror's manifests for `mip`, and its version module."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from generators.tree import CORE, MIRROR, NOTICE

(VERSION,) = re.findall(r'"(.*)"', (CORE / "include/sensorvet/version.h").read_text())
VERSION_MODULE = {MIRROR / "version.py": [f'"""{NOTICE}."""', "", f'__version__ = "{VERSION}"']}


def _manifest(modules: Iterable[Path]) -> list[str]:
    names = sorted(module.relative_to(MIRROR.parent).as_posix() for module in modules)
    urls = ",\n".join(f"    {json.dumps([name, name])}" for name in names)
    return ["{", f'  "version": "{VERSION}",', '  "urls": [', urls, "  ]", "}"]


def _part_of(module: Path) -> str:
    """A detector's name, `link`, or `shared` for what all of those need."""
    top = module.relative_to(MIRROR).parts[0]
    if top == "agent.py":
        return "link"
    if top == "arithmetic" or module.parent == MIRROR:
        return "shared"
    return top


def files(modules: set[Path]) -> dict[Path, list[str]]:
    """Each manifest stands alone: `mip` cannot follow a dependency on another local file."""
    parts: dict[str, set[Path]] = {}
    for module in modules:
        parts.setdefault(_part_of(module), set()).add(module)
    shared = parts.pop("shared")
    parts["package"] = modules
    return {MIRROR.parent / f"{name}.json": _manifest(shared | own) for name, own in parts.items()}
