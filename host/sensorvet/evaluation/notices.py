"""An evaluation reads and trains many times over, and would repeat each notice."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def notices_from(level: int) -> Iterator[None]:
    """Keeps back those under this level of `logging`."""
    log = logging.getLogger("sensorvet")
    usual = log.level
    log.setLevel(level)
    try:
        yield
    finally:
        log.setLevel(usual)
