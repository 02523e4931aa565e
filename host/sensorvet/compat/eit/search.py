"""Float model of c_core/src/eit/legacy/fixed_noise/search.c, which gives the reasons."""

from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.compat.eit.coefficients import Coefficients
from sensorvet.eit.legacy.fixed_noise.schema import (
    FAR_SHIFT,
    LEAST_LEFT_PARTS,
    OWN_REPAIR_PARTS,
    REMAINDER_OCTAVES,
    ROUNDS,
)


class Finding(NamedTuple):
    energies: Floats
    rest: float
    removed: Flags
    repaired: Floats


def _add_partner(model: Coefficients, found: Finding, opening: Floats, habit: Floats) -> None:
    count = model.ring.electrodes
    apart = (np.arange(count)[:, None] - np.flatnonzero(found.removed) + count // 2) % count
    far = np.abs(apart - count // 2).min(axis=1) >= count >> FAR_SHIFT
    partner = int((opening * habit * far).argmax())
    if far[partner] and opening[partner] > model.limits.crossing * opening.max():
        found.removed[partner] = True
        found.energies[partner] = opening[partner] / model.usual[partner]


def search(
    model: Coefficients, changes: Floats, gate: float, known: Flags, habit: Floats
) -> Finding:
    members, removed = model.members, known.copy()
    y = np.where(members[known].any(axis=0), 0, changes)
    admitted = [(int(electrode), members[electrode]) for electrode in np.flatnonzero(known)]
    energies, rounds = np.zeros(len(members)), list[Floats]()
    while True:
        u = model.residual(y)
        rounds.append(raw := model.energies(u))
        now = raw / model.usual
        energies = np.where(removed, energies, now)
        intact = ~members[removed].any(axis=0)
        fresh = (members & intact).sum(axis=1)
        new = int((raw * habit * (fresh > 0) / np.maximum(fresh, 1)).argmax())
        old = int((raw * removed).argmax())
        others = intact & ~members[new]
        passes = now[new] > gate and LEAST_LEFT_PARTS * others.sum() >= len(y)
        is_near = 2**REMAINDER_OCTAVES * raw[old] > raw[new]
        again = removed[old] and is_near and (passes or now[old] > gate)
        if len(rounds) == ROUNDS or not (passes or again):
            break
        if not again:
            removed[new] = True
            admitted.append((new, members[new] & intact))
        own, lift = model.lists[old if again else new], model.lifts[old if again else new]
        y[own] -= u[own] + lift.T @ (lift @ u[own])
    repair = np.abs(changes - y)
    for electrode, first in admitted:
        alone = first & (members[removed].sum(axis=0) == 1)
        has_own_repair = OWN_REPAIR_PARTS * repair[alone].sum() > repair[first].sum()
        if not (alone.any() if known[electrode] else has_own_repair):
            removed[electrode], energies[electrode] = False, 0
    rest = (u[others] ** 2).sum() / max(others.sum(), 1)
    found = Finding(energies, max(rest, model.limits.mismatch * (y**2).mean()), removed, y)
    if removed.any() and not known.any():
        _add_partner(model, found, rounds[0], habit)
    return found
