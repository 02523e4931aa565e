"""The step test and the contact test, as c_core/src/eit/adaptive/contact.c."""

from sensorvet.arithmetic.matrix import NARROW_BITS
from sensorvet.eit.adaptive import schema
from sensorvet.eit.schema import INCONSISTENT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sensorvet.eit.adaptive.state import State


def test_step(state: "State") -> bool:
    """Whether an electrode's gain has suddenly changed."""
    found, space = state.found, state.space
    before = set(found.bad)
    state.loops.magnitudes(space.narrow, found.evidence)
    most = schema.MOST_NOISY if found.suspect else 1
    found.rank(schema.LEAST_STEP_LEVEL >> space.exponent, schema.STEP_RATIO, most)
    found.suspect.update(found.bad - before)
    return found.bad != before


def _mark_partner(state: "State", worst: int) -> None:
    eit, found = state.eit, state.found
    own = set(eit.members[worst])
    partner, highest = worst, schema.PARTNER_EIGHTHS * found.means[worst] // 8
    for e, mean in enumerate(found.means):
        apart = abs(e - worst)
        if (
            mean > highest
            and min(apart, eit.electrodes - apart) > schema.PARTNER_DISTANCE
            and schema.PARTNER_OVERLAP * len(own.intersection(eit.members[e])) <= eit.share
        ):
            partner, highest = e, mean
    found.mark(partner, found.ranked_score(partner), INCONSISTENT)


def test(state: "State") -> None:
    found, space, ratio = state.found, state.space, state.settings[schema.CONTACT_RATIO]
    before = set(found.bad)
    error = min(schema.POOR_CONTACT >> space.exponent, 1 << NARROW_BITS)
    least = error * error >> schema.SQUARE_SHIFT
    space.predict(space.narrow)
    state.loops.weigh_contact(space.narrow, space.predicted, found.evidence)
    found.rank(least, ratio, 1)
    if found.bad == before:
        return
    (worst,) = found.bad - before
    if found.scores[worst] > schema.SEVERE_SCORE:
        found.suspect.add(worst)
    # With nothing set aside, each electrode's mean is over all of its measurements.
    found.rank(least, ratio, 0)
    _mark_partner(state, worst)
