"""The ECG rules that follow from what a heart can do, and are not learned."""

from collections.abc import Iterator

import numpy as np

from sensorvet.channels.ecg.features import CHEST_LEADS, EVERY_LEAD, LIMB, levels
from sensorvet.channels.ecg.rules import Rule, consistency_test
from sensorvet.channels.ecg.schema import Level
from sensorvet.channels.leads import LEADS
from sensorvet.channels.schema import Label

# The geometric mean of a lead's range and its mean magnitude. Tall beats alone stay below it.
LASTING_SWING_UV = 1600
# The limbs are far from the heart.
LIMB_SWING_UV = 5000
# A lead that spans less than this shows no beat.
LEAST_SWING_UV = 70
# Without beats, (mean |x|)^2 / mean x^2 in the QRS band is 0.64 or more. A fast rhythm comes close
# to that too, but has far less in the QRS band than in the wide one, which is set against it.
MOST_EVENNESS, SLOW_WAVE_ALLOWANCE = 0.57, 0.2
# The share of a lead's power that the others leave unexplained. A limb lead is a sum of two others.
LIMB_UNEXPLAINED, CHEST_UNEXPLAINED = 0.25, 0.6


def _above(
    label: Label, lead: int, powers: dict[Level, float], limit: float, test: str = ""
) -> Rule:
    """Fires if the product of these powers of the lead's sizes is above the limit."""
    weights = np.array([*powers.values()], float)
    own, places = (lead,), levels([*powers], lead)
    return Rule(test, label, own, places, weights, -np.log2(limit), recorded=own)


def single_lead_limits() -> Iterator[Rule]:
    evenness = {
        Level.QRS_MAGNITUDE: 2 + SLOW_WAVE_ALLOWANCE,
        Level.QRS_POWER: -1,
        Level.WIDE_MAGNITUDE: -SLOW_WAVE_ALLOWANCE,
    }
    for lead in EVERY_LEAD:
        yield _above(Label.NOISY, lead, evenness, MOST_EVENNESS, "noise")
        yield _above(
            Label.SWING, lead, {Level.SWING: 0.5, Level.WIDE_MAGNITUDE: 0.5}, LASTING_SWING_UV
        )
        if lead in LIMB:
            yield _above(Label.SWING, lead, {Level.SWING: 1}, LIMB_SWING_UV)
        yield _above(Label.NOISY, lead, {Level.SWING: -1}, 1 / LEAST_SWING_UV, "noise")


def consistency_limits() -> Iterator[Rule]:
    for lead in LIMB:
        share = {Level.WIDE_POWER: -1.0, Level.WIDE_PRECISION: -1}
        test = consistency_test(LEADS[lead])
        yield _above(Label.INCONSISTENT, lead, share, LIMB_UNEXPLAINED, test)._replace(
            recorded=LIMB
        )
    # For a burst, which is too brief for the learned rules of motion.
    for lead in CHEST_LEADS:
        share = {Level.QRS_POWER: -1.0, Level.QRS_PRECISION: -1}
        yield _above(Label.INCONSISTENT, lead, share, CHEST_UNEXPLAINED)._replace(needs=EVERY_LEAD)
