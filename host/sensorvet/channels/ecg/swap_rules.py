"""Learning the rules that name exchanged electrodes: one LS-LDA for each pair and set of leads."""

from collections.abc import Iterator

import numpy as np

from sensorvet.channels.ecg.cases import Cases, features_of
from sensorvet.channels.ecg.features import (
    CHEST_LEADS,
    EVERY_LEAD,
    LIMB,
    correlations,
    nearest_chest_leads,
)
from sensorvet.channels.ecg.rules import Rule
from sensorvet.channels.leads import ELECTRODES, LEADS, LIMBS, SWAPS, swap_matrix
from sensorvet.channels.schema import Label
from sensorvet.detection.lda import margin_least_squares

# An exchange must lie this far past the boundary of its LS-LDA, whose classes are at -1 and 1. A
# sound heart often looks like LA and LL exchanged.
SWAP_MARGINS = {("LA", "RA"): 0.2, ("RA", "LL"): 0.2, ("LA", "LL"): 0.9}
CHEST_SWAP_MARGIN = 0.5
# And this much farther if some leads are lacking.
FALLBACK_MARGIN = 0.25
SWAP_RIDGE = 2e-2
# The weight of a similar exchange among the cases that a rule must not name.
RIVAL_WEIGHT = 0.15


def _swap_lead_sets(pair: tuple[str, str]) -> list[tuple[int, ...]]:
    """The leads of each rule for this exchange, the most telling first."""
    if pair[0] not in LIMBS:
        return [EVERY_LEAD, tuple(CHEST_LEADS), nearest_chest_leads(LEADS.index(pair[0]), 4)]
    if pair == ("LA", "LL"):
        return [EVERY_LEAD]
    # Limb leads alone cannot tell an exchange from a turned axis. V5 and V6 look the way of I.
    return [EVERY_LEAD, (*LIMB, LEADS.index("V6")), (*LIMB, LEADS.index("V5"))]


def swap_rules(cases: Cases) -> Iterator[Rule]:
    sound = cases.windows.rows(cases.sound)
    untouched = features_of(sound)
    swapped = {pair: features_of(sound.mixed(swap_matrix(pair))) for pair in SWAPS}
    for pair in SWAPS:
        test, targets = "exchange of {} and {}".format(*pair), tuple(map(ELECTRODES.index, pair))
        # The exchanges that share one electrode with this one.
        rivals = [swapped[other] for other in SWAPS if len({*pair, *other}) == 3]
        signs = np.repeat([1.0, -1.0, *[-1.0] * len(rivals)], len(untouched))
        shares = np.repeat([1, 1, *[RIVAL_WEIGHT] * len(rivals)], len(untouched))
        values = np.vstack([swapped[pair], untouched, *rivals])
        for leads in _swap_lead_sets(pair):
            is_fallback = leads != EVERY_LEAD
            # Correlations alone, so that the gains of the leads do not matter. Partial ones change
            # with the set of leads, so only the rule for all twelve has them.
            places = correlations(leads, partial=False)
            margin = SWAP_MARGINS.get(pair, CHEST_SWAP_MARGIN)
            if is_fallback:
                margin += FALLBACK_MARGIN
            else:
                places += correlations(leads, partial=True)
            solved = margin_least_squares(values[:, places], signs, shares, SWAP_RIDGE)
            weights, bias = solved[1:], solved[0] - margin
            yield Rule(
                test,
                Label.SWAPPED,
                targets,
                places,
                weights,
                bias,
                needs=leads,
                is_fallback=is_fallback,
            )
