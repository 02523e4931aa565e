"""Written by tools/generate from schema/eit/paper.toml."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

from sensorvet.table.records import Encoding, Section

# Squares of changes lose so many bits before they are added up.
ERROR_SHIFT = 8
# A sum of narrow squares is shifted left by at most this, which keeps it within 64 bits.
LONGEST_SHIFT = 28
# A sum over a window saturates at 2^this.
ERROR_SUM_BITS = 61
PRECISION_TAG = "PREC"
SETS_TAG = "SETS"
INVERSES_TAG = "INVS"
ROTATION_TAG = "TURN"


@dataclass(frozen=True, kw_only=True)
class Limits(Section):
    """They are the limits of the significance tests."""

    TAG = "LIMS"
    critical_values: Annotated[Sequence[float], Encoding(bits=8, count=2)]


@dataclass(frozen=True, kw_only=True)
class Pair(Section):
    """A pair's set lists the measurements of its first electrode alone, then of both, then of its
    second alone."""

    TAG = "PAIR"
    RANGE = (0, 2**10)
    first: int
    second: int
    first_end: int
    second_start: int
    set_size: int
