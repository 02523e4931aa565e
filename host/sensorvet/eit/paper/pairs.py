"""What it takes to leave out two electrodes."""

from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats, Indices
from sensorvet.eit.ring import Ring


class Pair(NamedTuple):
    first: int
    second: int
    first_end: int
    second_start: int
    # In a half frame: those of the first electrode alone, of both, of the second alone.
    measurements: Indices
    # inv(P[S,S]) for those measurements S.
    inverse: Floats


def pair_of(ring: Ring, precision: Floats, first: int, second: int) -> Pair:
    i, j = ring.members(len(ring.half))[[first, second]]
    own = np.concatenate([np.flatnonzero(part) for part in (i & ~j, i & j, j & ~i)])
    inverse = np.asarray(np.linalg.inv(precision[np.ix_(own, own)]), float)
    return Pair(first, second, (i & ~j).sum(), i.sum(), own, inverse)
