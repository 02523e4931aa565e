"""Frame after frame, as c_core/src/eit/adaptive/adaptive.c."""

from micropython import const
from sensorvet.eit.adaptive.schema import load_settings
from sensorvet.eit.leave_out import Totals
from sensorvet.modules import load
from sensorvet.scores import SCORE_LIMIT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.adaptive.state import State
    from sensorvet.eit.detector import Detector

# Generated from schema/eit/adaptive.toml: _*
_STUCK = const(3)
_JUDGED = const(0)
_REFERENCE = const(1)
_NO_SIGNAL = const(5)
_IDLE_REPEATS = const(4)
_VOLTAGE_BITS = const(6)
_SETTLED_AGE = const(32)
_MAX_LEARNED_FRAMES = const(255)
_FLOOR_SHIFT = const(3)
_FLOOR_SUM_SHIFT = const(9)
_STUCK_SCORE = const(1 << 12)  # 16 in Q8
_JUMPED_THIRDS = const(2)
_LEARNING_FRAMES = const(3)
_HEAD_START_FRAMES = const(4)
_WINDOW_FACTOR = const(5)
# End of generated text.


def _load(name: str) -> "Any":
    return load("eit.adaptive." + name)


def _least_baseline(voltages: "Any") -> int:
    total: int = sum(abs(each) >> _FLOOR_SUM_SHIFT for each in voltages)
    return total // len(voltages) << (_FLOOR_SUM_SHIFT - _FLOOR_SHIFT)


class Method:
    def __init__(self, eit: "Detector") -> None:
        settings = load_settings(eit.table)
        eit.baseline.set_floor(_least_baseline)
        # The compiler needs room, so it sees one module at a time, before the arrays are made.
        _load("loops")
        if eit.vectors.name == "viper":
            _load("loops.plain")
        loops = _load("loops." + eit.vectors.name)
        _load("subspace")
        _load("evidence")
        self._noise, self._drift = _load("noise"), _load("drift")
        self._gross, self._contact = _load("gross"), _load("contact")
        self._state: State = _load("state").State(eit, loops.Loops(eit), settings)
        self._totals = Totals(eit)

    def start(self) -> None:
        state = self._state
        state.reset()
        self._totals.clear()
        self._noise.start(state, state.calibrated_levels)
        state.space.start(state.calibrated_levels)
        if state.calibrated_levels is not None:
            state.frames = min(state.settings[_HEAD_START_FRAMES], _MAX_LEARNED_FRAMES)

    def _restart(self) -> None:
        state = self._state
        state.found.keep(state.gross)
        self._noise.start(state, None)
        state.space.start(None)
        state.frames, state.baseline_valid, state.detached = 0, False, state.gross

    def _test_changes(self) -> bool:
        """Also repairs the frame. False, with neither done, if the set-up has changed."""
        state, eit = self._state, self._state.eit
        put_back = state.detached - state.gross
        if not state.frames or eit.repeats >= _IDLE_REPEATS or put_back:
            return False
        eit.baseline.changes(eit.previous, state.space.changes, _VOLTAGE_BITS)
        jumps = state.space.narrow_changes(state.found.excluded)
        if 3 * jumps > _JUMPED_THIRDS * eit.width:
            return False
        if not self._contact.test_step(state):
            self._contact.test(state)
        self._noise.test(state)
        self._drift.test(state)
        return True

    def judge(self, stuck: "list[int]") -> int:
        state, eit, found = self._state, self._state.eit, self._state.found
        found.suspect = found.bad - state.drifted
        found.keep(set())
        if not self._gross.test(state):
            found.keep(set())
            eit.copy_frame()
            state.frames = 0
            return _NO_SIGNAL
        state.gross, state.detached = set(found.bad), state.detached | found.excluded
        for e in stuck:
            found.mark(e, _STUCK_SCORE, _STUCK)

        continues = self._test_changes()
        if not continues:
            eit.copy_frame()
            self._restart()
        found.clear_enclosed()

        learning = state.frames < state.settings[_LEARNING_FRAMES]
        # A noisy or open electrode must not move the baseline.
        moves = not continues or not found.bad - state.drifted
        if moves and state.baseline_valid:
            eit.baseline.update(eit.baseline.voltages)
        elif moves:
            eit.baseline.set(eit.repaired, _SETTLED_AGE)
            state.baseline_valid = not learning and not found.bad
        state.frames = min(state.frames + 1, _MAX_LEARNED_FRAMES)
        for e in range(eit.electrodes):
            self._totals.add(e, found.scores[e], found.labels[e])
        return _REFERENCE if learning else _JUDGED

    def close(self) -> None:
        later_frames = self._state.eit.length - 1
        self._totals.close(SCORE_LIMIT + self._state.settings[_WINDOW_FACTOR] * later_frames)
