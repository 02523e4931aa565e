"""Progress of long work. Silent unless a front end sets `display`."""

from collections.abc import Callable, Iterable
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
Display = Callable[[Iterable[Any], str], Iterable[Any]]

display: ContextVar[Display | None] = ContextVar("display", default=None)


def track(items: Iterable[T], description: str) -> Iterable[T]:
    show = display.get()
    return items if show is None else show(items, description)
