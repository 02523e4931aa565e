"""A package's public names, each imported at its first use.

Python runs a package's `__init__` before any module in it, so whatever that imports, such as a
trainer, would load with the detector. The package writes those imports under `if TYPE_CHECKING:`,
for type checkers and editors, and gives them to `defer_imports` for the running program.
"""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any


def defer_imports(package_name: str, names_by_module: Mapping[str, Sequence[str]]) -> None:
    """Give the package a `__getattr__` and a `__dir__`. The modules' paths are relative to it."""
    namespace = vars(sys.modules[package_name])
    homes = {name: module for module, names in names_by_module.items() for name in names}

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package_name!r} has no attribute {name!r}")
        return getattr(load(f"{package_name}.{homes[name]}"), name)

    namespace.update(__getattr__=find, __dir__=lambda: sorted({*namespace, *homes}))


def load(module_name: str) -> ModuleType:
    """Import for a `__getattr__`, whose AttributeError would pass for a name that is not there."""
    try:
        return import_module(module_name)
    except AttributeError as error:
        raise ImportError(f"cannot import {module_name}: {error}", name=module_name) from error
