"""Finds a released module path or name that has since moved.

An old path whose names all went to one module is that very module, so patching either patches
both. Any other looks each name up in its successors, and a patch of it does not reach them.
"""

import sys
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from sensorvet.compat import arma, bis, channels, eit, evaluation, formats, pca, shared
from sensorvet.lazy_imports import load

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


def _same_module(path: str) -> str | None:
    """For a path that has no module: the path that it is another name for, if any."""
    package, dot, inner = path.partition(".")
    if package in shared.MOVED_PACKAGES:
        return shared.MOVED_PACKAGES[package] + dot + inner
    if len(MOVED.get(path, ())) == 1 and path not in RENAMED and path not in _PACKAGES:
        return MOVED[path][0]
    return None


def _own_names(module: ModuleType) -> set[str]:
    """With those that it imports at their first use."""
    return {*vars(module), *vars(module).get("__all__", ())}


class _OldNames:
    """A module's `__getattr__`, which Python calls only for a name that the module lacks."""

    def __init__(self, module: ModuleType) -> None:
        path = _path_of(module.__name__)
        self._module = module
        self._holders = MOVED.get(path, [])
        self._renamed = RENAMED.get(path, {})
        self._own_getattr = vars(module).get("__getattr__")

    def _successors(self) -> list[ModuleType]:
        return [load(f"sensorvet.{each}") for each in self._holders]

    def public_names(self) -> set[str]:
        names = set(self._renamed).union(*map(_own_names, (self._module, *self._successors())))
        return {name for name in names if not name.startswith("_")}

    def __call__(self, name: str) -> Any:
        module = self._module
        if name == "__all__" and (self._holders or self._renamed):
            # For `import *`.
            return sorted(self.public_names())
        if name.isidentifier() and not name.startswith("__"):
            if self._own_getattr and name in _own_names(module):
                return self._own_getattr(name)
            # Importing a package once made most of its modules attributes of it.
            if "__path__" in vars(module) and find_spec(inner := f"{module.__name__}.{name}"):
                return load(inner)
            new = self._renamed.get(name, name)
            if new in vars(module):
                return vars(module)[new]
            for successor in self._successors():
                if new in _own_names(successor):
                    return getattr(successor, new)
        raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


def _keep_old_names(module: ModuleType) -> None:
    namespace, old_names = vars(module), _OldNames(module)
    namespace["__getattr__"] = old_names
    namespace["__dir__"] = lambda: sorted(_own_names(module) | old_names.public_names())


class _LivingLoader(Loader):
    """For a path that still has a module."""

    def __init__(self, loader: Loader) -> None:
        self._loader = loader

    def __getattr__(self, name: str) -> Any:
        """What `runpy`, `pkgutil` and `importlib.resources` ask of a loader."""
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__
        module.__loader__ = module.__spec__.loader = self._loader
        self._loader.exec_module(module)
        _keep_old_names(module)
        if exported := shared.EXPORTED.get(_path_of(module.__name__)):
            vars(module)["__all__"] = [*vars(module).get("__all__", ()), *exported]


class _AliasLoader(Loader):
    """For a path that has none."""

    def exec_module(self, module: ModuleType) -> None:
        if same := _same_module(_path_of(module.__name__)):
            successor = sys.modules[module.__name__] = load(f"sensorvet.{same}")
            # A thread that began to import the path meanwhile is still given `module`.
            vars(module)["__getattr__"] = partial(getattr, successor)
        else:
            _keep_old_names(module)


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, search: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if not name.startswith("sensorvet."):
            return None
        path = _path_of(name)
        if path.partition(".")[0] in shared.MOVED_PACKAGES:
            return ModuleSpec(name, _AliasLoader())
        if path not in MOVED and path not in RENAMED and path not in _PACKAGES:
            return None
        # An editable install or a frozen program has a finder of its own.
        for finder in sys.meta_path:
            spec = None if isinstance(finder, _Finder) else finder.find_spec(name, search, target)
            # A folder that an earlier version left behind has no loader.
            if spec and spec.loader:
                spec.loader = _LivingLoader(spec.loader)
                return spec
        return ModuleSpec(name, _AliasLoader(), is_package=path in _PACKAGES)


def install() -> None:
    """Must come before the package's other modules are imported."""
    if not any(isinstance(finder, _Finder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Finder())
        _keep_old_names(sys.modules["sensorvet"])
