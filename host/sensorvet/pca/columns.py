"""Which columns are measurements, and what every trainer demands of their rows."""

import logging
import re
from collections import defaultdict
from collections.abc import Collection, Sequence

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.errors import InputError
from sensorvet.recordings.names import listed
from sensorvet.recordings.signals import Signals

FEWEST_ROWS = 30
# Of different values in a column.
FEWEST_VALUES = 6

_TIME = re.compile(r"t rel|.*\btime\b.*|date", re.I)
_POSITION = re.compile(r"lat(itude)?|lon(g|gitude)?|alt(itude)?|gps\b.*|mark (speed|dist).*", re.I)
_TOTAL = re.compile(r"eetot|step", re.I)

log = logging.getLogger(__name__)


def matching(names: Sequence[str], pattern: str) -> Flags:
    """In any case, and with or without a unit in brackets."""
    return np.array([bool(re.fullmatch(rf"(?:{pattern})(?: ?[(\[].*)?", n, re.I)) for n in names])


def _why_not(name: str, values: Floats) -> str | None:
    given = values[np.isfinite(values)]
    if _TIME.fullmatch(name):
        return "time"
    if _POSITION.fullmatch(name):
        return "position"
    if len(np.unique(given)) < FEWEST_VALUES:
        return "constant or nearly so"
    if 10 * len(given) < 9 * len(values):
        return "often empty"
    if _TOTAL.fullmatch(name) or (np.diff(given) >= 0).all():
        return "counting up"
    return None


def measurements(signals: Signals, samples: Floats, *, keep: Collection[int] = ()) -> list[int]:
    """The columns worth modelling and those to `keep`, with a notice of the others."""
    kept, left_out = [], defaultdict[str, list[str]](list)
    for column, name in enumerate(signals.names):
        if column not in keep and (reason := _why_not(name, samples[:, column])):
            left_out[reason].append(name)
        else:
            kept.append(column)
    for reason, names in left_out.items():
        log.info("%s: leaving out as %s: %s", signals.source, reason, listed(names, 12))
    return kept


def too_few_rows(count: int) -> InputError:
    return InputError(f"training takes at least {FEWEST_ROWS} whole rows, not {count}")


def require_varying(names: Sequence[str], rows: Floats) -> None:
    if not (varies := np.ptp(rows, axis=0) > 0).all():
        raise InputError(f"{names[varies.argmin()]} is constant; leave it out with --columns")
