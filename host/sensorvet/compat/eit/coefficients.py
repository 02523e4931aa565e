"""What a table of fixed noise levels holds, in floating point."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats, Indices
from sensorvet.eit.ring import Ring


class Limits(NamedTuple):
    """schema/eit/legacy/fixed_noise.toml explains their logarithms, in the same order."""

    frame: float = 6.5
    window: float = 3.2
    displaced: float = 8.0
    displacement: float = 0.05
    quiet: float = 0.0
    still: float = 0.0
    mismatch: float = 0.0
    crossing: float = np.inf
    habit: float = 1.25


@dataclass(frozen=True)
class Coefficients:
    """For changes y = weights * (v / reference - 1), the residual is u = y - basis' basis y."""

    ring: Ring
    weights: Floats
    basis: Floats
    # For each electrode L, such that I + L'L is inv(P[S, S]).
    lifts: Floats
    # Each electrode's energy, over the mean square of u.
    usual: Floats
    limits: Limits
    reference: Floats | None = None

    @cached_property
    def members(self) -> Flags:
        return self.ring.members(len(self.weights))

    @cached_property
    def lists(self) -> Indices:
        return self.ring.member_lists(len(self.weights))

    def residual(self, y: Floats) -> Floats:
        return np.asarray(y - y @ self.basis.T @ self.basis)

    def energies(self, u: Floats) -> Floats:
        own = u[..., self.lists]
        lifted = (self.lifts @ own[..., None])[..., 0]
        return np.asarray((own**2).sum(axis=-1) + (lifted**2).sum(axis=-1))
