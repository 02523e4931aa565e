"""Faults that one frame shows, as c_core/src/eit/adaptive/gross.c."""

import numpy as np

from sensorvet.arrays import Flags, Floats
from sensorvet.eit.adaptive import schema
from sensorvet.eit.adaptive.coefficients import Coefficients, each_turn, slack_of
from sensorvet.eit.adaptive.evidence import Findings
from sensorvet.eit.adaptive.schema import DOUBTFUL, IMPOSSIBLE, IMPOSSIBLE_RATIO
from sensorvet.eit.schema import Label


def _weigh_reciprocity(model: Coefficients, frame: Floats) -> Floats:
    low, high = np.sort(np.abs([frame, frame[model.reciprocals]]), axis=0) + slack_of(frame)
    evidence = np.zeros(len(frame))
    evidence[high > schema.DOUBTFUL_EIGHTHS / 8 * low] = DOUBTFUL
    evidence[high > IMPOSSIBLE_RATIO * low] = IMPOSSIBLE
    return evidence


def _weigh_levels(model: Coefficients, frame: Floats, evidence: Floats) -> Flags:
    """Writes over the evidence, and returns the measurements with the wrong sign."""
    peers, (levels, usual) = model.peers, model.levels(frame)
    has_no_reciprocal = (frame == frame[model.reciprocals])[peers]
    evidence[peers[(levels > schema.HIGH_RATIO * usual) & has_no_reciprocal]] = DOUBTFUL
    evidence[peers[IMPOSSIBLE_RATIO * levels < usual]] = IMPOSSIBLE
    wrong_signs = np.zeros(len(frame), bool)
    wrong_signs[peers[levels < 0]] = True
    return wrong_signs


def _match_swap(model: Coefficients, wrong_signs: Flags, found: Findings) -> None:
    wrong = (model.members & wrong_signs).sum(axis=1)
    misfits = np.abs(each_turn(wrong) - model.swap_patterns[:, None]).sum(axis=2)
    if misfits.min() < wrong.sum() >> schema.MISFIT_SHIFT:
        row, first = np.unravel_index(misfits.argmin(), misfits.shape)
        for electrode in (first, (first + row + 1) % len(wrong)):
            found.mark(int(electrode), schema.TOP_SCORE, Label.SWAPPED)


def find_gross(model: Coefficients, frame: Floats, gross_before: Flags) -> Findings | None:
    """None if the frame holds no signal."""
    found, evidence = Findings(model.members), _weigh_reciprocity(model, frame)
    reciprocal = np.sum(evidence == IMPOSSIBLE) < schema.BROKEN_EIGHTHS / 8 * found.share
    wrong_signs = _weigh_levels(model, frame, evidence)
    if reciprocal and wrong_signs.any():
        _match_swap(model, wrong_signs, found)
    means, rest, threshold = found.rank(
        evidence, schema.LEAST_REST, model.limits.gross, schema.MOST_OPEN
    )
    gross = (found.bad | gross_before) & (means > schema.HYSTERESIS_EIGHTHS / 8 * threshold)
    open_level = schema.OPEN_BY_LEVELS if reciprocal else schema.OPEN_LEVEL
    found.mark(gross, 0, Label.INCONSISTENT)
    found.mark(gross & (means > open_level), 0, Label.OPEN)
    return found if rest <= schema.NO_SIGNAL_LEVEL else None
