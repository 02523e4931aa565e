"""The step test and the contact test, as c_core/src/eit/adaptive/contact.c.

Both take the changes since the frame before, and add a very bad electrode to `suspect`.
"""

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.eit.adaptive import schema
from sensorvet.eit.adaptive.coefficients import Coefficients
from sensorvet.eit.adaptive.evidence import Findings, Ranking
from sensorvet.eit.schema import Label

ESTIMATE_ERROR = 1 / 2**schema.ESTIMATE_ERROR_SHIFT


def find_step(changes: Floats, found: Findings, suspect: Flags) -> bool:
    before, most = found.bad, schema.MOST_NOISY if suspect.any() else 1
    found.rank(np.abs(changes), schema.LEAST_STEP_LEVEL, schema.STEP_RATIO, most)
    stepped = found.bad & ~before
    suspect |= stepped
    return bool(stepped.any())


def _mark_partner(found: Findings, worst: int, ranking: Ranking) -> None:
    members, reach = found.members, schema.PARTNER_DISTANCE
    distant = schema.PARTNER_OVERLAP * (members & members[worst]).sum(axis=1) <= found.share
    distant[(worst + np.arange(-reach, reach + 1)) % len(members)] = False
    partner = int((ranking.means * distant).argmax())
    least = schema.PARTNER_EIGHTHS / 8 * ranking.means[worst]
    if distant[partner] and ranking.means[partner] > least:
        found.mark(partner, ranking.scores, Label.INCONSISTENT)


def find_poor_contact(
    model: Coefficients, changes: Floats, found: Findings, suspect: Flags
) -> None:
    before, predicted = found.bad, model.predicted(changes)
    evidence = (np.abs(changes - predicted) - ESTIMATE_ERROR * np.abs(predicted)).clip(0) ** 2
    least, ratio = schema.POOR_CONTACT**2, model.limits.contact
    found.rank(evidence, least, ratio, most=1)
    for worst in np.flatnonzero(found.bad & ~before):
        suspect[worst] |= found.scores[worst] > schema.SEVERE_SCORE
        _mark_partner(found, int(worst), found.rank(evidence, least, ratio, most=0))
