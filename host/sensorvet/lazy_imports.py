"""A package's public names, each imported at its first use.

Python runs a package's `__init__` before any module in it, so whatever that imports, such as a
trainer, would load with the detector. The package writes those imports under `if TYPE_CHECKING:`,
where type checkers and editors follow them, and calls `defer_imports`, which reads them there.
"""

import ast
import inspect
import sys
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any


@cache
def _homes(package: ModuleType) -> dict[str, str]:
    """The module from which each deferred name is imported."""
    homes: dict[str, str] = {}
    for statement in ast.parse(inspect.getsource(package)).body:
        match statement:
            case ast.If(ast.Name("TYPE_CHECKING"), imports):
                for each in imports:
                    assert isinstance(each, ast.ImportFrom)
                    homes |= {alias.name: str(each.module) for alias in each.names}
    return homes


class _LazyPackage(ModuleType):
    # Not `__getattr__`, which would come after the one that compat gives a package for old names.
    def __getattribute__(self, name: str) -> Any:
        loaded = super().__getattribute__("__dict__")
        if name not in loaded and name in loaded["__all__"]:
            loaded[name] = getattr(import_module(_homes(self)[name]), name)
        return super().__getattribute__(name)

    def __getattr__(self, name: str) -> ModuleType:
        """One of its modules that nothing has imported yet."""
        if name.isidentifier() and find_spec(inner := f"{self.__name__}.{name}"):
            return import_module(inner)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.__all__})


def defer_imports(package_name: str) -> None:
    """For the end of an `__init__`, which lists the deferred names in `__all__`."""
    sys.modules[package_name].__class__ = _LazyPackage
