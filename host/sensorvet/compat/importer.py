"""Finds a released module path or name that has since moved."""

import sys
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from sensorvet.compat import arma, bis, channels, eit, evaluation, formats, pca, shared

# By old path, without `sensorvet.`: the modules that hold its names. The path may still have a
# module, whose own names then come first.
MOVED: dict[str, list[str]] = defaultdict(list)
# By old path: each old name, and the new one.
RENAMED: dict[str, dict[str, str]] = defaultdict(dict)
for _part in (shared, formats, evaluation, arma, bis, channels, eit, pca):
    for _path, _holders in _part.MOVED.items():
        MOVED[_path] += _holders
    for _path, _names in getattr(_part, "RENAMED", {}).items():
        RENAMED[_path] |= _names
_PACKAGES = {path.rpartition(".")[0] for path in MOVED}


def _path_of(name: str) -> str:
    return name.partition(".")[2]


def _successors(path: str) -> list[ModuleType]:
    return [import_module(f"sensorvet.{each}") for each in MOVED.get(path, ())]


def _old_name(module: ModuleType, name: str) -> Any:
    """A module's `__getattr__`, which Python calls only for a name that the module lacks."""
    path = _path_of(module.__name__)
    renamed = RENAMED.get(path, {})
    if name == "__all__" and (path in MOVED or renamed):
        # For `import *`.
        names = {each for holder in (module, *_successors(path)) for each in vars(holder)}
        return sorted(each for each in names | set(renamed) if not each.startswith("_"))
    if not name.startswith("__"):
        # Importing a package once made most of its modules attributes of it.
        inner = f"{module.__name__}.{name}"
        if hasattr(module, "__path__") and find_spec(inner):
            return import_module(inner)
        for holder in (module, *_successors(path)):
            if (new := renamed.get(name, name)) in vars(holder):
                return vars(holder)[new]
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


def _keep_old_names(module: ModuleType) -> None:
    vars(module)["__getattr__"] = partial(_old_name, module)


class _LivingLoader(Loader):
    """For a path that still has a module."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        _keep_old_names(module)


class _AliasLoader(Loader):
    """For a path that has none."""

    def exec_module(self, module: ModuleType) -> None:
        path = _path_of(module.__name__)
        if len(MOVED.get(path, ())) == 1 and path not in RENAMED and path not in _PACKAGES:
            # The very same module, so that patching one path patches both.
            sys.modules[module.__name__] = _successors(path)[0]
        else:
            _keep_old_names(module)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, search: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        path = _path_of(name)
        is_listed = path in MOVED or path in RENAMED or path in _PACKAGES
        if not name.startswith("sensorvet.") or not is_listed:
            return None
        if (spec := PathFinder.find_spec(name, search)) and spec.loader:
            spec.loader = _LivingLoader(spec.loader)
            return spec
        return ModuleSpec(name, _AliasLoader(), is_package=path in _PACKAGES)


def install() -> None:
    """Must come before the package's other modules are imported."""
    sys.meta_path.insert(0, _Finder())
    _keep_old_names(sys.modules["sensorvet"])
