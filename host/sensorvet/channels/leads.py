"""The 12-lead ECG: what each lead reads of each electrode, and what follows from that."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Floats
from sensorvet.recordings.names import find_column

CHEST = ("V1", "V2", "V3", "V4", "V5", "V6")
LIMB_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF")
LEADS = (*LIMB_LEADS, *CHEST)
# What each lead reads of a limb's potential. Chest leads are taken against the mean of the three.
LIMBS = {
    "RA": (-1, -1, 0, 1, -1 / 2, -1 / 2, *[-1 / 3] * 6),
    "LA": (1, 0, -1, -1 / 2, 1, -1 / 2, *[-1 / 3] * 6),
    "LL": (0, 1, 1, -1 / 2, -1 / 2, 1, *[-1 / 3] * 6),
}
# In the order of their bits in a result.
ELECTRODES = (*LIMBS, *CHEST)
# The pairs of electrodes whose exchange is looked for.
SWAPS = (("LA", "RA"), ("RA", "LL"), ("LA", "LL"), *pairwise(CHEST))

_GAINS = np.vstack([list(LIMBS.values()), np.eye(len(LEADS))[len(LIMB_LEADS) :]])


class Derivation(NamedTuple):
    """A limb lead as a weighted sum of two others. Leads are places in LEADS."""

    lead: int
    sources: tuple[int, int]
    weights: Floats


def columns_of(names: Sequence[str], leads: Sequence[str]) -> list[int]:
    return [column for lead in leads if (column := find_column(names, lead)) is not None]


def limb_directions(names: Sequence[str]) -> dict[str, Floats]:
    """Each limb's gain in these channels. Empty if the leads cannot tell the limbs apart."""
    if len(columns_of(names, LEADS[:3])) < 2:
        return {}
    directions = {limb: np.zeros(len(names)) for limb in LIMBS}
    for place, lead in enumerate(LEADS):
        for limb, gains in LIMBS.items():
            directions[limb][columns_of(names, [lead])] = gains[place]
    return directions


def swap_matrix(pair: tuple[str, str]) -> Floats:
    """`samples @ matrix` is exactly what the 12 leads show with these two cables exchanged."""
    # Each electrode's potential against the mean of the limbs: 2/3 of aVR, aVL or aVF, or a V lead.
    one = np.eye(len(LEADS))
    potentials = np.vstack([[[-1, -1], [2, -1], [-1, 2]] @ one[:2] / 3, one[len(LIMB_LEADS) :]])
    a, b = map(ELECTRODES.index, pair)
    return one + np.outer(potentials[b] - potentials[a], _GAINS[a] - _GAINS[b])


@cache
def derivations() -> list[Derivation]:
    """Applied in this order to absent leads, these give all six limb leads from any two."""
    limbs = range(len(LIMB_LEADS))
    steps = [(0, pair) for pair in combinations(limbs[1:], 2)]
    steps += [(1, (0, other)) for other in limbs[2:]] + [(lead, (0, 1)) for lead in limbs[2:]]
    return [
        Derivation(lead, pair, np.linalg.solve(_GAINS[:2, list(pair)], _GAINS[:2, lead]))
        for lead, pair in steps
    ]
