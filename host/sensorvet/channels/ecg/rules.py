"""Float model of c_core/src/channels/ecg/rules.c and ecg.c: linear rules, and the grade."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.channels.ecg.features import (
    SHORTEST_FOR_NOISE,
    Summaries,
    completion,
    features,
    screen,
)
from sensorvet.channels.ecg.schema import LEAD_COUNT
from sensorvet.channels.model import HIGHEST_SCORE
from sensorvet.channels.schema import Label

ALL_LEADS = np.ones(LEAD_COUNT, bool)
# A lead that scores more counts one point against the grade, and two if it scores twice as much.
POINT_SCORE = 1.25


def consistency_test(name: str) -> str:
    return f"consistency of {name}"


class Rule(NamedTuple):
    """Fires where `bias + weights @ features[places]` is above 0, and scores 2 to that power."""

    # The name that a result gives it among the tests that could not be run; may be empty.
    test: str
    label: Label
    # The leads that it blames. For an exchange, the two electrodes.
    targets: tuple[int, ...]
    places: Sequence[int]
    weights: Floats
    bias: float
    # Leads that must be usable: as recorded, and either recorded or derived.
    recorded: tuple[int, ...] = ()
    needs: tuple[int, ...] = ()
    # Runs only if no earlier rule has run its test.
    is_fallback: bool = False
    # Runs only in a window that already has a bad lead.
    follows_fault: bool = False
    # The limb electrodes that it blames too, as places in LIMBS.
    limbs: tuple[int, ...] = ()

    def may_run(self, usable: Flags, recorded: Flags, bad: Flags) -> Flags:
        """By window, as far as the leads allow it. The arguments are by window and lead."""
        if self.label == Label.SWAPPED:
            usable = usable & ~bad
        runs = usable[:, self.needs].all(axis=1) & recorded[:, self.recorded].all(axis=1)
        return np.asarray(runs & bad.any(axis=1) if self.follows_fault else runs)


class Outcome(NamedTuple):
    """By window. `swapped` has the bits of two electrodes, or is 0."""

    scores: Floats
    swapped: Floats
    # Against the grade, as if there were twelve leads. Infinite if a lead is flat for 3 s.
    points: Floats
    unacceptable: Flags


def _points(windows: Summaries, scores: Floats, flat: Flags, present: Flags) -> Floats:
    lost = flat & (windows.flat >= np.minimum(windows.length - 1, SHORTEST_FOR_NOISE)[:, None])
    points = (scores > POINT_SCORE).sum(axis=1) + (scores > 2 * POINT_SCORE).sum(axis=1)
    return np.where(lost.any(axis=1), np.inf, points * LEAD_COUNT / present.sum())


@dataclass(frozen=True)
class EcgModel:
    rules: Sequence[Rule]
    # So many points make a window unacceptable.
    too_many: int = LEAD_COUNT

    def judge(self, windows: Summaries, present: Flags = ALL_LEADS) -> Outcome:
        flat, rail, swing = screen(windows, present)
        scores = np.where(flat, HIGHEST_SCORE, np.maximum(rail, swing))
        recorded = present & ~flat & ((rail <= 1) | (rail < swing))
        derived = completion(present).any(axis=0) & ~present
        usable, has_room_for_beats = recorded | derived, windows.length >= SHORTEST_FOR_NOISE
        values = features(windows, present)
        swapped, highest = np.zeros((2, len(scores)))
        tested: dict[str, Flags] = {}
        for rule in self.rules:
            runs = rule.may_run(usable, recorded, scores > 1) & has_room_for_beats
            done = tested.setdefault(rule.test, np.zeros(len(runs), bool))
            if rule.is_fallback:
                runs &= ~done
            done |= runs
            margin = np.where(runs, values[:, rule.places] @ rule.weights + rule.bias, -np.inf)
            if rule.label == Label.SWAPPED:
                swapped[margin > highest] = sum(1 << electrode for electrode in rule.targets)
                highest = np.maximum(highest, margin)
            else:
                own = np.minimum(2**margin, HIGHEST_SCORE)[:, None]
                scores[:, rule.targets] = np.maximum(scores[:, rule.targets], own)
        scores *= present
        points = _points(windows, scores, flat, present)
        return Outcome(scores, swapped, points, points >= self.too_many)
