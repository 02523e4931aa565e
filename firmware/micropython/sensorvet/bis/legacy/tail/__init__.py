"""The first release's default method, as c_core/src/bis/legacy/tail."""

# ruff: noqa: E402
from micropython import const
from sensorvet.modules import load

# Compiling takes most of a small heap, so the largest modules come first, one at a time.
for _name in ("circle_fit", "legacy.tail.features", "rails", "screen", "stages", "stage_loader"):
    load("bis." + _name)

from sensorvet.bis.circle_fit import Arc
from sensorvet.bis.legacy.tail.features import feature_ratio, measure_tail
from sensorvet.bis.stage_loader import load_stages
from sensorvet.bis.stages import classify
from sensorvet.result import Result

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.bis.sweep import Sweep
    from sensorvet.table import Table

# Generated from schema/bis/legacy/tail.toml: _*
_JUDGED = const(0)
_STOPS_LOW = const(9)
_STARTS_HIGH = const(10)
_NOT_TISSUE = const(12)
_MISFIT = const(4)
_FEATURE_LIMIT = const(1 << 23)  # 8.0 in Q20
_LARGEST_SHORTFALL = const(1 << 21)  # 0.125 in Q24
_LIMIT_LOG2_TOP_HZ = const(4)
_LIMIT_MISFIT = const(5)
_RESULT_FIELDS = const("verdict reason label margin r0 rinf fc log2_fc_hz alpha")
_RESULT_LABEL = const(2)
_RESULT_FEATURES = const(9)
_RESULT_QUALITY = const(56)
_NARROWEST_SWEEP = const(83886080)  # 5 in Q24
_LEAST_RINF_BITS = const(6)
# End of generated text.


def _misfit(sweep: "Sweep", arc: Arc) -> int:
    """The mean distance from the fit, over the range of R."""
    total, sampled = 0, range(sweep.stride >> 1, sweep.count, sweep.stride)
    for i in sampled:
        r, x = arc.at(sweep.log2_hz(i))
        total += (abs(sweep.r(i) - r) + abs(sweep.x(i) - x)) >> 2
    return feature_ratio(total, len(sampled) * ((sweep.high_r - sweep.low_r) >> 2))


class Method:
    stops_at_top = True
    fits_delay = grades = False

    def __init__(self, table: "Table", limits: "Any") -> None:
        self._limits = limits
        self._stages, _ = load_stages(table)
        self.result = Result(_RESULT_FIELDS, _RESULT_QUALITY)

    def judge(self, sweep: "Sweep", words: "Any") -> int:
        arc, top = Arc(sweep), self._limits[_LIMIT_LOG2_TOP_HZ]
        if arc.is_found:
            sweep.report_cole(words, arc.r0, arc.rinf, arc.log2_fc, arc.alpha)
        if sweep.log2_hz(sweep.count - 1) < top - _LARGEST_SHORTFALL:
            return _STOPS_LOW
        if sweep.log2_hz(0) > top - _NARROWEST_SWEEP:
            return _STARTS_HIGH
        features = memoryview(words)[_RESULT_FEATURES:]
        if reason := measure_tail(sweep, top, features):
            return reason
        misfit = _misfit(sweep, arc) if arc.is_found else _FEATURE_LIMIT
        features[_MISFIT] = misfit
        classify(self._stages, words)
        like_tissue = (
            arc.is_found
            and arc.rinf > arc.r0 >> _LEAST_RINF_BITS
            and misfit <= self._limits[_LIMIT_MISFIT]
        )
        return _JUDGED if words[_RESULT_LABEL] or like_tissue else _NOT_TISSUE
