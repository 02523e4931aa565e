"""Turns away what is no measurement of tissue, as c_core/src/bis/screen.c."""

from micropython import const
from sensorvet import status
from sensorvet.arithmetic.fixed import log2, ratio
from sensorvet.bis.rails import is_clipped

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sensorvet.bis.sweep import Sweep

# Generated from schema/bis.toml: _*
_JUDGED = const(0)
_MISSING = const(1)
_CLIPPED = const(2)
_OPEN = const(3)
_SHORT = const(4)
_RESISTOR = const(5)
_NOISY = const(6)
_INDUCTIVE = const(7)
_FEATURE_BITS = const(20)
_OCTAVE = const(1 << 24)  # 1 in Q24
_OPEN_RATIO = const(8)
_COIL_RATIO = const(8)
_CAPACITIVE_RATIO = const(64)
_LIMIT_LOG2_SHORT_OHM = const(0)
_LIMIT_LOG2_OPEN_OHM = const(1)
_LIMIT_DISPERSION = const(2)
_LIMIT_ROUGHNESS = const(3)
# End of generated text.


def _follow(sweep: "Sweep", at: "Callable[[int], int]") -> "tuple[int, int, int]":
    """The sum and the path, in units of 32, and the smallest step that is not zero."""
    previous, total, path, resolution = at(0), 0, 0, 1 << 29
    for index in range(sweep.count):
        value = at(index)
        step, previous = abs(value - previous), value
        total += value >> 5
        path += step >> 5
        if step:
            resolution = min(resolution, step)
    return total, path, resolution


def screen(sweep: "Sweep", limits: "Any", fits_delay: bool) -> int:
    """Why the sweep cannot be judged, or JUDGED."""
    if sweep.lowest == status.MISSING:
        return _MISSING
    if sweep.raw_level == status.SATURATED:
        return _CLIPPED
    level = sweep.level
    log2_ohm = log2(level) + sweep.log2_unit_ohm - sweep.shift * _OCTAVE
    if not level or log2_ohm < limits[_LIMIT_LOG2_SHORT_OHM]:
        return _SHORT
    if log2_ohm > limits[_LIMIT_LOG2_OPEN_OHM]:
        return _OPEN
    if -sweep.low_x > _OPEN_RATIO * max(sweep.high_r, -sweep.low_r):
        return _OPEN
    r_span, x_span = sweep.high_r - sweep.low_r, sweep.high_x - sweep.low_x
    if ratio(r_span, level, _FEATURE_BITS) < limits[_LIMIT_DISPERSION]:
        return _INDUCTIVE if _COIL_RATIO * sweep.high_x > level else _RESISTOR
    _, r_path, r_step = _follow(sweep, sweep.r)
    x_sum, x_path, x_step = _follow(sweep, sweep.x)
    # An arc passes through its range of R once and of X twice. Any further travel is noise.
    detour = max(r_path - (r_span >> 5), x_path - (2 * x_span >> 5))
    total = sweep.count * (max(r_span, x_span) >> 5)
    if ratio(detour, total, _FEATURE_BITS) > limits[_LIMIT_ROUGHNESS]:
        return _NOISY
    if x_sum >= 0 and not (fits_delay and -sweep.low_x > level // _CAPACITIVE_RATIO):
        return _INDUCTIVE
    return _CLIPPED if is_clipped(sweep, min(r_step, x_step), fits_delay) else _JUDGED
