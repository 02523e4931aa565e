"""Faults that one frame shows, as c_core/src/eit/adaptive/gross.c."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from sensorvet.eit.adaptive.state import State

# Generated from schema/eit/adaptive.toml: _*
_INCONSISTENT = const(1)
_OPEN = const(4)
_SWAPPED = const(5)
_MEAN_BITS = const(4)
_TOP_SCORE = const(1 << 16)  # 256 in Q8
_DOUBTFUL = const(128)
_IMPOSSIBLE = const(256)
_LEAST_REST = const(38)
_NO_SIGNAL_LEVEL = const(64)
_OPEN_LEVEL = const(208)
_OPEN_BY_LEVELS = const(184)
_MOST_OPEN = const(5)
_IMPOSSIBLE_RATIO = const(4)
_BROKEN_EIGHTHS = const(2)
_MISFIT_SHIFT = const(2)
_HYSTERESIS_EIGHTHS = const(5)
_GROSS_RATIO = const(6)
# End of generated text.


def _weigh_levels(state: "State", slack: int) -> "set[int]":
    """Returns the measurements with the wrong sign."""
    frame, evidence, wrong_signs = state.eit.frame, state.found.evidence, set()
    for i, level, usual in state.loops.unusual_levels(frame, state.peers, slack):
        if _IMPOSSIBLE_RATIO * level < usual:
            evidence[i] = _IMPOSSIBLE
            if level < 0:
                wrong_signs.add(i)
        elif frame[i] == frame[state.reciprocals[i]]:
            evidence[i] = _DOUBTFUL
    return wrong_signs


def _match_swap(state: "State", wrong_signs: "set[int]") -> None:
    count, patterns = state.eit.electrodes, state.swap_patterns
    wrong = [len(wrong_signs.intersection(own)) for own in state.eit.members]
    least, best = sum(wrong) >> _MISFIT_SHIFT, None
    for apart in range(1, count // 2 + 1):
        start = (apart - 1) * count
        for first in range(count):
            misfit = 0
            for n in range(count):
                misfit += abs(wrong[(first + n) % count] - patterns[start + n])
            if misfit < least:
                least, best = misfit, (first, (first + apart) % count)
    for e in best or ():
        state.found.mark(e, _TOP_SCORE, _SWAPPED)


def test(state: "State") -> bool:
    """False if the frame holds no signal."""
    eit, found = state.eit, state.found
    slack, impossible = state.loops.weigh_reciprocity(eit.frame, state.reciprocals, found.evidence)
    reciprocal = 8 * impossible < _BROKEN_EIGHTHS * eit.share
    wrong_signs = _weigh_levels(state, slack)
    if wrong_signs and reciprocal:
        _match_swap(state, wrong_signs)
    found.rank(_LEAST_REST, state.settings[_GROSS_RATIO], _MOST_OPEN)
    level = _OPEN_BY_LEVELS if reciprocal else _OPEN_LEVEL
    for e in found.bad | state.gross:
        if 8 * found.means[e] > _HYSTERESIS_EIGHTHS * found.threshold:
            found.mark(e, 0, _OPEN if found.means[e] > level << _MEAN_BITS else _INCONSISTENT)
    return found.rest <= _NO_SIGNAL_LEVEL << _MEAN_BITS
