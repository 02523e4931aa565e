"""Learning the rules that name a bad lead: one LS-LDA for each kind of fault."""

from collections.abc import Iterator, Sequence

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.channels.ecg.cases import Cases, Faulty, features_of, usable_leads
from sensorvet.channels.ecg.features import (
    CHEST_LEADS,
    DIRECTIONS,
    EVERY_LEAD,
    LIMB,
    MAGNITUDES,
    POWERS,
    PRECISIONS,
    levels,
    nearest_chest_leads,
)
from sensorvet.channels.ecg.rules import EcgModel, Rule, consistency_test
from sensorvet.channels.ecg.schema import CHEST_MEAN, FIRST_LIMB, Level
from sensorvet.channels.leads import LEADS, LIMBS
from sensorvet.channels.schema import Label
from sensorvet.detection.lda import MARGIN_RIDGE, margin_least_squares

SIZES = (*POWERS, *MAGNITUDES)
EVERY_LEVEL = tuple(Level)

# A fault must lie this far past the boundary of its LS-LDA, whose classes are at -1 and 1.
MOTION_MARGIN, ELECTRODE_MARGIN, FALLBACK_MARGIN, NOISE_MARGIN = 0.2, 0.55, 0.5, 0.5
# And this much farther for the two that sound leads explain least: V1 has no neighbour on its
# right, and no chest lead looks along the body as LL does.
EXTRA_MARGINS = {"V1": 0.35, "LL": 0.35}
# Levels differ little between the classes but in their contrasts, which a large ridge would shrink.
LEVEL_RIDGE = 1e-3
# The share of the leads marked good that the whole table passes.
SPECIFICITY = 0.976
# Leads that are only named in the wake of a fault score little, so that they come last.
FOLLOW_UP_SLOPE = 1 / 8


def _lda(sound: Floats, faulty: Floats, ridge: float = LEVEL_RIDGE) -> tuple[Floats, float]:
    signs = np.repeat([-1.0, 1.0], [len(sound), len(faulty)])
    solved = margin_least_squares(np.vstack([sound, faulty]), signs, np.ones(len(signs)), ridge)
    return solved[1:], float(solved[0])


def _shared_lda(
    cases: Cases, faulty: Faulty, good: Flags, places: dict[int, list[int]]
) -> tuple[Floats, float]:
    """One set of weights for several leads or electrodes. `good` has a column for each."""
    sound, spoiled = features_of(cases.windows), features_of(faulty.windows)
    return _lda(
        np.vstack([sound[good[:, n]][:, own] for n, own in enumerate(places.values())]),
        np.vstack([spoiled[faulty.column == column][:, own] for column, own in places.items()]),
    )


def noise_rules(cases: Cases) -> Iterator[Rule]:
    places = {lead: levels(SIZES, lead) for lead in EVERY_LEAD}
    weights, bias = _shared_lda(cases, cases.interference, cases.good, places)
    margin = bias - NOISE_MARGIN
    for lead in EVERY_LEAD:
        yield Rule("noise", Label.NOISY, (lead,), places[lead], weights, margin, recorded=(lead,))


def _whole_chest_rules(cases: Cases) -> Iterator[Rule]:
    usable = usable_leads(cases.windows).all(axis=1, keepdims=True)
    places = {lead: levels(EVERY_LEVEL, lead, CHEST_MEAN) for lead in CHEST_LEADS}
    weights, bias = _shared_lda(
        cases, cases.chest_motion, cases.good[:, CHEST_LEADS] & usable, places
    )
    for lead in CHEST_LEADS:
        test, own = consistency_test(LEADS[lead]), (lead,)
        margin = bias - MOTION_MARGIN - EXTRA_MARGINS.get(LEADS[lead], 0)
        yield Rule(
            test,
            Label.INCONSISTENT,
            own,
            places[lead],
            weights,
            margin,
            recorded=own,
            needs=EVERY_LEAD,
        )


def _neighbour_rules(cases: Cases) -> Iterator[Rule]:
    motion, good = cases.chest_motion, cases.good & usable_leads(cases.windows)
    sound, spoiled = [], []
    for lead in CHEST_LEADS:
        near, places = nearest_chest_leads(lead, 3), levels(EVERY_LEVEL, lead)
        intact = cases.windows.rows(np.asarray(good[:, near].all(axis=1)))
        sound.append(features_of(intact, near)[:, places])
        spoiled.append(features_of(motion.windows.rows(motion.column == lead), near)[:, places])
    weights, bias = _lda(np.vstack(sound), np.vstack(spoiled))
    for lead in CHEST_LEADS:
        test, places = consistency_test(LEADS[lead]), levels(EVERY_LEVEL, lead)
        margin, near = bias - FALLBACK_MARGIN, nearest_chest_leads(lead, 3)
        yield Rule(
            test,
            Label.INCONSISTENT,
            (lead,),
            places,
            weights,
            margin,
            recorded=near,
            is_fallback=True,
        )


def chest_rules(cases: Cases) -> Iterator[Rule]:
    """Motion of a chest lead: against all the leads, or else against its two neighbours."""
    yield from _whole_chest_rules(cases)
    yield from _neighbour_rules(cases)


def limb_rules(cases: Cases) -> Iterator[Rule]:
    spoils = [tuple(np.flatnonzero(np.abs(each) == 1).tolist()) for each in DIRECTIONS]
    places = {
        FIRST_LIMB + limb: levels(PRECISIONS, FIRST_LIMB + limb)
        + levels(POWERS, *leads)
        + levels(EVERY_LEVEL, CHEST_MEAN)
        for limb, leads in enumerate(spoils)
    }
    good = cases.good[:, LIMB].all(axis=1) & usable_leads(cases.windows).all(axis=1)
    weights, bias = _shared_lda(cases, cases.limb_motion, np.tile(good, (len(LIMBS), 1)).T, places)
    for limb, name in enumerate(LIMBS):
        test, own = consistency_test(name), places[FIRST_LIMB + limb]
        margin = bias - ELECTRODE_MARGIN - EXTRA_MARGINS.get(name, 0)
        yield Rule(
            test,
            Label.INCONSISTENT,
            spoils[limb],
            own,
            weights,
            margin,
            needs=EVERY_LEAD,
            limbs=(limb,),
        )


def follow_up_rules(cases: Cases, first: Sequence[Rule]) -> Iterator[Rule]:
    """Where one lead is bad, others often are. These name them, and cannot raise an alarm."""
    pool = usable_leads(cases.windows) & cases.marked[:, None]
    good, bad = cases.good & pool, cases.bad & pool
    if not (good.any() and bad.any()):
        return
    places = [levels([*SIZES, Level.SWING], lead) for lead in EVERY_LEAD]
    values = features_of(cases.windows)[:, places]
    weights = FOLLOW_UP_SLOPE * _lda(values[good], values[bad], MARGIN_RIDGE)[0]
    named = EcgModel(first).judge(cases.windows).scores > 1
    candidates = np.sort((values @ weights)[good & ~named & named.any(axis=1, keepdims=True)])
    # So many more good leads may be named before the table falls below its specificity.
    spare = int((1 - SPECIFICITY) * good.sum() - (named & good).sum())
    if 0 < spare < len(candidates):
        for lead, own in enumerate(places):
            limit = candidates[-spare - 1 :][:2].mean()
            yield Rule(
                "", Label.NOISY, (lead,), own, weights, -limit, recorded=(lead,), follows_fault=True
            )
