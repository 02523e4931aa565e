"""Guards around the libraries that read binary files, which a damaged file may upset."""

import faulthandler
import os
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from sensorvet.errors import InputError


@contextmanager
def failing_plainly(path: Path, format_name: str) -> Iterator[None]:
    """Turns a library's exception, which may be of any type, into an `InputError`."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        raise InputError(
            f"{path}: not a readable {format_name}; it may be damaged or cut short"
        ) from error


def survives(work: Callable[[], object], most_bytes: int) -> bool:
    """Whether `work` ends well in a child process with that much more memory. Linux only."""
    if sys.platform != "linux":
        return True
    import resource

    # The child takes no lock that another thread could hold.
    with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        child = os.fork()
    if child:
        return os.waitpid(child, 0)[1] == 0
    status = 1
    try:
        faulthandler.disable()
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(OSError, ValueError):
            used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
            resource.setrlimit(resource.RLIMIT_AS, (used + most_bytes,) * 2)
        work()
        status = 0
    finally:
        os._exit(status)
