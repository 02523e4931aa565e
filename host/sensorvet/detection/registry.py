"""From a kind or a table to its detector's package, which is imported only when it is asked for."""

from functools import cache
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any, TypeVar, cast

import numpy as np

from sensorvet.detection.detector import Detector
from sensorvet.errors import InputError
from sensorvet.table import Table
from sensorvet.table.container import TEST_TAG
from sensorvet.table.kinds import KINDS
from sensorvet.table.known_answers import vectors_of

T = TypeVar("T")


def check_kind(kind: str | None) -> None:
    """Of one that a user named, if any."""
    if kind and kind not in KINDS:
        raise InputError(f"{kind} is none of {', '.join(KINDS)}")


def module_of(kind: str, name: str) -> ModuleType:
    return import_module(f"sensorvet.{kind}.{name}")


def _own_class(kind: str, module_name: str, base: type) -> Any:
    """A detector's subclass has the kind before the name of its base, as in `EitDetector`."""
    return getattr(module_of(kind, module_name), f"{kind.title()}{base.__name__}")


@cache
def _has_module(kind: str, name: str) -> bool:
    return find_spec(f"sensorvet.{kind}.{name}") is not None


def own_or_default(kind: str, module_name: str, base: type[T]) -> T:
    """An instance of the detector's subclass of `base`; or of `base`, if it has no such module."""
    if not _has_module(kind, module_name):
        return base()
    return cast(T, _own_class(kind, module_name, base)())


def detector_for(table: Table) -> Detector[Any]:
    return cast(Detector[Any], _own_class(table.kind, "detector", Detector)(table))


def with_known_answers(table: Table) -> Table:
    blocks = detector_for(table).short_trial(np.random.default_rng(0))
    return table.with_sections({TEST_TAG: vectors_of(table, blocks)})
