"""Float model of the leave-out method, which was the first release's default."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.pca.columns import matching
from sensorvet.pca.legacy.leave_out.schema import REFINEMENT, ROUNDS
from sensorvet.pca.paper.model import PaperModel
from sensorvet.pca.paper.networks import Networks
from sensorvet.pca.schema import MISSING_SCORE

_BOTH_GASES = r"R|RQ|RER|npRQ|EE.*|FAT.*|CHO.*|Pow.*"
_OXYGEN = rf"{_BOTH_GASES}|VO2.*|VE/VO2|FeO2|O2exp|METS|predVO2"
_CARBON_DIOXIDE = rf"{_BOTH_GASES}|VCO2.*|VE/VCO2|FeCO2|CO2exp"
# A gas sensor's fault may or may not show in the end-tidal values too.
_GROUPS = (
    ("O2", "VO2", _OXYGEN),
    ("O2", "VO2", rf"{_OXYGEN}|[FP]etO2|P\(A-a\)O2"),
    ("CO2", "VCO2", _CARBON_DIOXIDE),
    ("CO2", "VCO2", rf"{_CARBON_DIOXIDE}|[FP]etCO2|P\(A-a\)O2"),
)
# What ranks one score just above another.
_NUDGE = 0.001


class Group(NamedTuple):
    """The columns of a metabolic cart that depend on one sensor."""

    sensor: str
    lead: int
    members: Flags


def groups_among(names: Sequence[str]) -> list[Group]:
    groups: list[Group] = []
    for sensor, lead, pattern in _GROUPS:
        leads, members = np.flatnonzero(matching(names, lead)), matching(names, pattern)
        is_new = not any(np.array_equal(members, group.members) for group in groups)
        if len(leads) == 1 and 1 < members.sum() < len(names) - 1 and is_new:
            groups.append(Group(sensor, int(leads[0]), members))
    return groups


class Residuals(NamedTuple):
    singles: Floats
    groups: list[Group]
    group_matrices: Floats
    group_limits: Floats


class _AlsoThePapers(type):
    """The released `Model` was the class of the models that `--method paper` trains too."""

    def __instancecheck__(cls, instance: object) -> bool:
        return type.__instancecheck__(cls, instance) or (
            cls is Model and isinstance(instance, PaperModel)
        )


@dataclass(frozen=True)
class Model(PaperModel, metaclass=_AlsoThePapers):
    """The leave-out model if its predictor is `Residuals`, and otherwise the paper's."""

    predictor: Residuals | Networks  # type: ignore[assignment]

    def _test(
        self, row: Floats, history: list[Floats], lost: Flags, isolated: Flags
    ) -> tuple[Floats, Floats]:
        if isinstance(self.predictor, Networks):
            return super()._test(row, history, lost, isolated)
        singles, groups, matrices, limits = self.predictor
        singly = self._one_by_one(singles, row, lost)
        scores = np.where(lost, MISSING_SCORE, np.abs(row - singly) / self.limits)
        highest, repaired = 1.0, singly
        for group, matrix, limit in zip(groups, matrices, limits, strict=True):
            trial = row - matrix @ row
            score = abs(singly[group.lead] - trial[group.lead]) / limit
            if score > highest and (np.abs(singles @ trial) <= self.limits).all():
                scores = np.maximum(np.abs(row - trial) / self.limits, lost * (1 + _NUDGE))
                scores[group.lead] = max(scores.max(), 1) + _NUDGE
                highest, repaired = score, trial
        return scores, repaired

    def _one_by_one(self, singles: Floats, row: Floats, lost: Flags) -> Floats:
        """The row, with estimates in place of its bad values."""
        repaired, replaced = row.copy(), lost.copy()
        for _ in range(ROUNDS):
            errors = singles @ repaired
            due = np.abs(errors) * np.where(replaced, REFINEMENT, 1) > self.limits
            if not due.any():
                break
            worst = (due * np.abs(errors) / self.spreads).argmax()
            repaired[worst] -= errors[worst]
            replaced[worst] = True
        return repaired
