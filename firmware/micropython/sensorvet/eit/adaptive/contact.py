"""The step test and the contact test, as c_core/src/eit/adaptive/contact.c."""

from micropython import const
from sensorvet.arithmetic.matrix import NARROW_BITS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sensorvet.eit.adaptive.state import State

# Generated from schema/eit/adaptive.toml: _*
_INCONSISTENT = const(1)
_LEAST_STEP_LEVEL = const(41943)  # 0.01 in Q22
_STEP_RATIO = const(1 << 11)  # 8 in Q8
_POOR_CONTACT = const(83886)  # 0.02 in Q22
_SQUARE_SHIFT = const(8)
_SEVERE_SCORE = const(1 << 10)  # 4 in Q8
_PARTNER_EIGHTHS = const(5)
_PARTNER_DISTANCE = const(2)
_PARTNER_OVERLAP = const(5)
_MOST_NOISY = const(3)
_CONTACT_RATIO = const(7)
# End of generated text.


def test_step(state: "State") -> bool:
    """Whether an electrode's gain has suddenly changed."""
    found, space = state.found, state.space
    before = set(found.bad)
    state.loops.magnitudes(space.narrow, found.evidence)
    most = _MOST_NOISY if found.suspect else 1
    found.rank(_LEAST_STEP_LEVEL >> space.exponent, _STEP_RATIO, most)
    found.suspect.update(found.bad - before)
    return found.bad != before


def _mark_partner(state: "State", worst: int) -> None:
    eit, found = state.eit, state.found
    own = set(eit.members[worst])
    partner, highest = worst, _PARTNER_EIGHTHS * found.means[worst] // 8
    for e, mean in enumerate(found.means):
        apart = abs(e - worst)
        if (
            mean > highest
            and min(apart, eit.electrodes - apart) > _PARTNER_DISTANCE
            and _PARTNER_OVERLAP * len(own.intersection(eit.members[e])) <= eit.share
        ):
            partner, highest = e, mean
    found.mark(partner, found.ranked_score(partner), _INCONSISTENT)


def test(state: "State") -> None:
    found, space, ratio = state.found, state.space, state.settings[_CONTACT_RATIO]
    before = set(found.bad)
    error = min(_POOR_CONTACT >> space.exponent, 1 << NARROW_BITS)
    least = error * error >> _SQUARE_SHIFT
    space.predict(space.narrow)
    state.loops.weigh_contact(space.narrow, space.predicted, found.evidence)
    found.rank(least, ratio, 1)
    if found.bad == before:
        return
    (worst,) = found.bad - before
    if found.scores[worst] > _SEVERE_SCORE:
        found.suspect.add(worst)
    # With nothing set aside, each electrode's mean is over all of its measurements.
    found.rank(least, ratio, 0)
    _mark_partner(state, worst)
