"""Faults that one frame shows, as c_core/src/eit/adaptive/gross.c."""

from sensorvet.eit.adaptive import schema
from sensorvet.eit.schema import INCONSISTENT, OPEN, SWAPPED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sensorvet.eit.adaptive.state import State


def _weigh_levels(state: "State", slack: int) -> "set[int]":
    """Returns the measurements with the wrong sign."""
    frame, evidence, wrong_signs = state.eit.frame, state.found.evidence, set()
    for i, level, usual in state.loops.unusual_levels(frame, state.peers, slack):
        if schema.IMPOSSIBLE_RATIO * level < usual:
            evidence[i] = schema.IMPOSSIBLE
            if level < 0:
                wrong_signs.add(i)
        elif frame[i] == frame[state.reciprocals[i]]:
            evidence[i] = schema.DOUBTFUL
    return wrong_signs


def _match_swap(state: "State", wrong_signs: "set[int]") -> None:
    count, patterns = state.eit.electrodes, state.swap_patterns
    wrong = [len(wrong_signs.intersection(own)) for own in state.eit.members]
    least, best = sum(wrong) >> schema.MISFIT_SHIFT, None
    for apart in range(1, count // 2 + 1):
        start = (apart - 1) * count
        for first in range(count):
            misfit = 0
            for n in range(count):
                misfit += abs(wrong[(first + n) % count] - patterns[start + n])
            if misfit < least:
                least, best = misfit, (first, (first + apart) % count)
    for e in best or ():
        state.found.mark(e, schema.TOP_SCORE, SWAPPED)


def test(state: "State") -> bool:
    """False if the frame holds no signal."""
    eit, found = state.eit, state.found
    slack, impossible = state.loops.weigh_reciprocity(eit.frame, state.reciprocals, found.evidence)
    reciprocal = 8 * impossible < schema.BROKEN_EIGHTHS * eit.share
    wrong_signs = _weigh_levels(state, slack)
    if wrong_signs and reciprocal:
        _match_swap(state, wrong_signs)
    found.rank(schema.LEAST_REST, state.settings[schema.GROSS_RATIO], schema.MOST_OPEN)
    level = schema.OPEN_BY_LEVELS if reciprocal else schema.OPEN_LEVEL
    for e in found.bad | state.gross:
        if 8 * found.means[e] > schema.HYSTERESIS_EIGHTHS * found.threshold:
            found.mark(e, 0, OPEN if found.means[e] > level << schema.MEAN_BITS else INCONSISTENT)
    return found.rest <= schema.NO_SIGNAL_LEVEL << schema.MEAN_BITS
