"""The shape of the sweep's high-frequency end, from parabolas through the points themselves."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, ratio
from sensorvet.bis.plane import Plane

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.bis.sweep import Sweep

# Generated from schema/bis/legacy/tail.toml: _*
_JUDGED = const(0)
_NO_ARC = const(8)
_SPARSE = const(11)
_HEIGHT = const(0)
_X_SLOPE = const(1)
_R_SLOPE = const(2)
_DISTANCE = const(3)
_FEATURE_BITS = const(20)
_FEATURE_LIMIT = const(1 << 23)  # 8.0 in Q20
_TAIL_REACH = const(20971520)  # 1.25 in Q24
_FARTHEST_POINT = const(1 << 26)  # 4 in Q24
_MIDDLE_REACH = const(25165824)  # 1.5 in Q24
# End of generated text.


def feature_ratio(numerator: int, denominator: int) -> int:
    return clamp(ratio(numerator, denominator, _FEATURE_BITS), _FEATURE_LIMIT)


def _trend(sweep: "Sweep", centre: int, reach: int) -> "tuple[Plane, Plane] | None":
    """Parabolas through R and -X within `reach` of `centre`, or else at the nearest three."""

    def offset(index: int) -> int:
        return sweep.log2_hz(index) - centre if 0 <= index < sweep.count else 1 << 31

    # The nearest points on either side that are not yet taken.
    above = sweep.count
    while above and offset(above - 1) > 0:
        above -= 1
    below, r, height = above - 1, Plane(), Plane()
    while True:
        if abs(offset(above)) < abs(offset(below)):
            index, above = above, above + 1
        else:
            index, below = below, below - 1
        octaves = offset(index)
        if abs(octaves) > (_FARTHEST_POINT if r.count < 3 else reach):
            return (r, height) if r.solve() and height.solve() else None
        # To Q13, so that 4 octaves are within what a plane takes.
        octaves = (octaves + (1 << 10)) >> 11
        squared = (octaves * octaves + (1 << 14)) >> 15
        r.add(octaves, squared, sweep.r(index))
        height.add(octaves, squared, -sweep.x(index))


def _middle(sweep: "Sweep") -> "int | None":
    """Where a step from the first R to the last would enclose the same area as the curve."""
    last, start = sweep.r(sweep.count - 1), sweep.log2_hz(0)
    fall, previous, twice_area = sweep.r(0) - last, start, 0
    for i in range(1, sweep.count):
        log2_hz = sweep.log2_hz(i)
        twice_area += (log2_hz - previous) * (sweep.r(i) + sweep.r(i - 1) - 2 * last)
        previous = log2_hz
    distance = ratio(twice_area, fall, -1)
    return start + distance if fall > 0 and 0 <= distance <= previous - start else None


def measure_tail(sweep: "Sweep", log2_top_hz: int, features: "Any") -> int:
    """Writes the features from HEIGHT to DISTANCE, or gives the reason why there are none."""
    log2_hz = _middle(sweep)
    if log2_hz is None:
        return _NO_ARC
    top, middle = (
        _trend(sweep, log2_top_hz, _TAIL_REACH),
        _trend(sweep, log2_hz, _MIDDLE_REACH),
    )
    if not top or not middle:
        return _SPARSE
    (r, height), peak = top, middle[1].offset
    if peak <= 0:
        return _NO_ARC
    features[_HEIGHT] = feature_ratio(height.offset, peak)
    features[_X_SLOPE] = feature_ratio(height.slope_a << 13, peak)
    features[_R_SLOPE] = feature_ratio(r.slope_a << 13, peak)
    features[_DISTANCE] = clamp((log2_top_hz - log2_hz) >> 4, _FEATURE_LIMIT)
    return _JUDGED
