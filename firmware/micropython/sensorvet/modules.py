"""Loading the package's modules only as they are needed."""

import gc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def load(name: str) -> "Any":
    """The compiler's garbage would otherwise scatter what follows it over a small heap."""
    gc.collect()
    module = getattr(__import__("sensorvet." + name), name)
    gc.collect()
    return module
