"""Loading the package's modules only as they are needed, and under their released paths too."""

import gc
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Each released path, and the modules that hold its names. One string takes the least RAM.
_MOVED = (
    "auth link.auth, commands link.commands, store link.store, naming scores anova, "
    "fixed arithmetic.fixed, lookup arithmetic.lookup, matrix arithmetic.paths arithmetic.matrix, "
    "vectors arithmetic.vectors, vectors_ulab arithmetic.vectors_ulab, "
    "vectors_viper arithmetic.vectors_viper"
)
_RENAMED = {"octaves": "log2_q16", "look_up": "interpolate", "score_of": "score_from_log2"}


def load(name: str) -> "Any":
    """The compiler's garbage would otherwise scatter what follows it over a small heap."""
    gc.collect()
    __import__("sensorvet." + name)
    gc.collect()
    return sys.modules["sensorvet." + name]


def _moves() -> "dict[str, list[str]]":
    return {words[0]: words[1:] for words in map(str.split, _MOVED.split(","))}


class Alias:
    """Stands at a module's old path, and loads the module when one of its names is first used."""

    def __init__(self, path: str) -> None:
        self.path = path

    def __getattr__(self, name: str) -> "Any":
        name = _RENAMED.get(name, name)
        for module in map(load, _moves()[self.path]):
            if hasattr(module, name):
                return getattr(module, name)
        raise AttributeError(name)


def install_aliases(package: "dict[str, Any]") -> None:
    """MicroPython has no import hooks, but it looks in sys.modules first."""
    for path in _moves():
        module: Any = Alias(path)
        package[path] = sys.modules["sensorvet." + path] = module
