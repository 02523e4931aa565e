"""Clipping: a run of readings at an extreme that the curve leaves abruptly.

The first half of c_core/src/bis/screen.c.
"""

from micropython import const
from sensorvet.bis.sweep import Sweep, power

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# Generated from schema/bis.toml: _*
_SHORTEST_RAIL = const(3)
_RAIL_GAIN_BITS = const(8)
_POWER_GAIN_SHIFT = const(15)
_FIT_RAIL_SHIFT = const(4)
_LONG_SWEEP_POINTS = const(32)
_LONG_RAIL_SHIFT = const(8)
_RAIL_FLATNESS_BITS = const(13)
_COARSEST_STEP = const(1 << 21)
_RAIL_REACH_DIVISOR = const(12)
_RAIL_EXIT_RATIO = const(24)
# End of generated text.

_UNIT_GAIN = const(1 << _RAIL_GAIN_BITS)


def _has_rail(
    sweep: Sweep,
    at: "Callable[[int], int]",
    extreme: int,
    gain: int,
    resolution: int,
    shortest: int,
    stride: int,
) -> bool:
    """`gain` is how far `at` moves for a step of |Z|, in Q8."""
    count = sweep.count
    flatness = (sweep.level >> _RAIL_FLATNESS_BITS) * gain >> _RAIL_GAIN_BITS

    def distance(index: int) -> int:
        index = 0 if index < 0 else min(index, count - 1)
        return abs(at(index) - extreme)

    visited = shortest - 1
    while visited < count:
        start = end = visited
        spread = resolution * gain >> _RAIL_GAIN_BITS
        while end < count and distance(end) <= flatness:
            spread = max(spread, distance(end))
            end += stride
        while end > visited and start > 0 and distance(start - stride) <= flatness:
            start -= stride
            spread = max(spread, distance(start))
        if end - start >= shortest:
            reach = min(end - start, count // _RAIL_REACH_DIVISOR)
            reach = max(reach, shortest - 1)
            limit = _RAIL_EXIT_RATIO * spread
            if distance(start - reach) > limit or distance(end + reach - 1) > limit:
                return True
        visited = end + shortest
    return False


def is_clipped(sweep: Sweep, resolution: int, fits_delay: bool) -> bool:
    def squared(index: int) -> int:
        return power(sweep.r(index), sweep.x(index))

    shortest, stride = _SHORTEST_RAIL, 1
    if fits_delay:
        shortest += sweep.count >> _FIT_RAIL_SHIFT
        stride = (sweep.stride + 1) >> 1
    elif sweep.count >= _LONG_SWEEP_POINTS:
        shortest += 1 + (sweep.count >> _LONG_RAIL_SHIFT)
    resolution = min(resolution, _COARSEST_STEP)
    visited = range(0, sweep.count, shortest)
    highest = max(map(squared, visited))
    for at, extreme, gain in (
        (sweep.r, sweep.low_r, _UNIT_GAIN),
        (sweep.r, sweep.high_r, _UNIT_GAIN),
        (sweep.x, sweep.low_x, _UNIT_GAIN),
        (sweep.x, sweep.high_x, _UNIT_GAIN),
        (squared, highest, sweep.level >> _POWER_GAIN_SHIFT),
    ):
        if _has_rail(sweep, at, extreme, gain, resolution, shortest, stride):
            return True
    return False
