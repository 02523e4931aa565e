"""Frame after frame, as c_core/src/eit/legacy/fixed_noise/fixed_noise.c."""

from micropython import const
from sensorvet.arithmetic.fixed import fill, log2_q16, zeros
from sensorvet.eit.baseline import rounded
from sensorvet.eit.leave_out import Totals
from sensorvet.eit.legacy.fixed_noise.schema import load_limits
from sensorvet.eit.legacy.fixed_noise.search import Search
from sensorvet.scores import score_from_log2

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.detector import Detector

# Generated from schema/eit/legacy/fixed_noise.toml: _*
_CLEAN = const(0)
_DISPLACED = const(2)
_STUCK = const(3)
_JUDGED = const(0)
_REFERENCE = const(1)
_VOLTAGE_BITS = const(6)
_WEIGHT_BITS = const(12)
_CHANGE_BITS = const(22)
_BASELINE_PERIOD = const(8)
_OCTAVE = const(1 << 16)
_INFINITE_LOG = const(1 << 29)
_FOLLOW_SHIFT = const(2)
_HYSTERESIS_SHIFT = const(3)
_FOREIGN_OCTAVES = const(6)
_SETTLED_BITS = const(1)
_SETTLED_SUM_SHIFT = const(2)
_FRAME_LIMIT = const(0)
_WINDOW_LIMIT = const(1)
_DISPLACED_LIMIT = const(2)
_DISPLACEMENT = const(3)
_QUIET = const(4)
_STILL = const(5)
_HYSTERESIS = const(8)
# End of generated text.


def _gate_for(level: int, limit: int) -> int:
    """Half the limit, because of two bad electrodes each makes the other look less bad."""
    return level + limit - _OCTAVE


class Method:
    def __init__(self, eit: "Detector") -> None:
        self._eit = eit
        self._limits = load_limits(eit.table)
        self._search, self._totals = Search(eit, self._limits), Totals(eit)
        self._reference, self._estimates = zeros(eit.width), zeros(eit.width)

    def start(self) -> None:
        # The score of each displaced electrode.
        self._displaced: dict[int, int] = {}
        self._totals.clear()
        fill(self._search.hysteresis)
        self._take_reference(True)

    def _take_reference(self, calibrated: bool) -> None:
        self._reference[:] = self._eit.baseline.voltages
        self._level: int = self._limits[_QUIET]
        self._has_level = self._untried = calibrated

    def _estimate_voltages(self, electrodes: "Any", since: "Any", out: "Any") -> None:
        eit, changes = self._eit, self._search.changes
        for e in electrodes:
            for i in eit.members[e]:
                out[i] = eit.baseline.changed_by(since, i, int(changes[i]))

    def _has_settled(self, electrode: int) -> bool:
        frame, previous, balance = self._eit.frame, self._eit.previous, 0
        for i in self._eit.members[electrode]:
            offset = abs((frame[i] << _VOLTAGE_BITS) - self._estimates[i])
            step = abs(frame[i] - previous[i])
            balance += offset >> (_VOLTAGE_BITS + _SETTLED_SUM_SHIFT)
            balance -= step >> (_SETTLED_SUM_SHIFT - _SETTLED_BITS)
        return balance > 0

    def _repair_and_follow(self, named: "list[int]", known: "list[int]") -> "list[int]":
        """Returns the electrodes that have settled."""
        eit, reference, estimates = self._eit, self._reference, self._estimates
        if not named:
            eit.copy_frame()
            eit.vectors.follow(reference, eit.frame, _VOLTAGE_BITS)
            return []
        for i in range(eit.width):
            estimates[i] = eit.frame[i] << _VOLTAGE_BITS
        self._estimate_voltages(named, reference, estimates)
        settled = [e for e in named if e not in known and self._has_settled(e)]
        for i in range(eit.width):
            eit.repaired[i] = rounded(estimates[i], _VOLTAGE_BITS)
        for e in settled:
            for i in eit.members[e]:
                estimates[i] = eit.frame[i] << _VOLTAGE_BITS
        eit.vectors.follow(reference, estimates, 0)
        return settled

    def _displacement(self, electrode: int) -> int:
        """log2(sum(|repair|) / sum(weight))"""
        search, own = self._search, self._eit.members[electrode]
        repair = sum(int(abs(search.unrepaired[i] - search.changes[i])) for i in own)
        weight = sum(self._eit.weights[i] for i in own)
        return log2_q16(repair) - log2_q16(weight) - (_CHANGE_BITS - _WEIGHT_BITS) * _OCTAVE

    def _find_displaced(self, left_out: "list[int]") -> None:
        limits, search, baseline = self._limits, self._search, self._eit.baseline.voltages
        still, displaced_limit = limits[_STILL], limits[_DISPLACED_LIMIT]
        rest = search.run(baseline, _gate_for(still, displaced_limit), left_out)
        limit = max(rest, still) + displaced_limit
        self._displaced = {
            e: search.energies[e] - limit + limits[_FRAME_LIMIT]
            for e in search.removed
            if e not in left_out
            and search.energies[e] > limit
            and self._displacement(e) > limits[_DISPLACEMENT]
        }
        self._estimate_voltages(self._displaced, baseline, self._reference)

    def _add_scores(self, level: int, stuck: "list[int]") -> "list[int]":
        """Returns the electrodes that are bad in this frame."""
        search, named = self._search, []
        for e in range(self._eit.electrodes):
            score, label, bias = search.energies[e] - level, _CLEAN, 0
            if e in search.removed:
                bias = self._limits[_HYSTERESIS]
                if e in stuck:
                    score, label = _INFINITE_LOG, _STUCK
                elif e in self._displaced:
                    score, label = self._displaced[e], _DISPLACED
                if score > self._limits[_FRAME_LIMIT]:
                    named.append(e)
            self._totals.add(e, score_from_log2(score), label)
            search.hysteresis[e] += (bias - search.hysteresis[e]) >> _HYSTERESIS_SHIFT
        return named

    def _search_frame(self, stuck: "list[int]") -> bool:
        """False if the frame has to replace the table's reference."""
        baseline, search, quiet = self._eit.baseline, self._search, self._limits[_QUIET]
        known = stuck + [e for e in self._displaced if e not in stuck]
        if not self._has_level:
            self._level = max(quiet, search.run(self._reference, _INFINITE_LOG, known))
            self._has_level = True
        gate = _gate_for(self._level, self._limits[_FRAME_LIMIT])
        rest = search.run(self._reference, gate, known)
        if self._untried and rest > self._level + _FOREIGN_OCTAVES * _OCTAVE:
            return False
        self._untried = False

        named = self._add_scores(max(rest, self._level), stuck)
        self._level += (max(rest, quiet) - self._level) >> _FOLLOW_SHIFT
        settled = self._repair_and_follow(named, known)
        is_due = baseline.age % _BASELINE_PERIOD == _BASELINE_PERIOD // 2
        if is_due or self._displaced or settled:
            self._find_displaced(stuck + [e for e in named if e not in settled and e not in known])
        baseline.update(self._reference)
        return True

    def judge(self, stuck: "list[int]") -> int:
        eit = self._eit
        if eit.baseline.age and self._search_frame(stuck):
            return _JUDGED
        eit.copy_frame()
        eit.baseline.set(eit.frame, 1)
        self._take_reference(False)
        return _REFERENCE

    def close(self) -> None:
        first = score_from_log2(self._limits[_FRAME_LIMIT])
        later = score_from_log2(self._limits[_WINDOW_LIMIT])
        self._totals.close(first + later * max(self._eit.judged - 1, 0))
