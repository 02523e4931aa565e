"""Frame after frame, as c_core/src/eit/adaptive/adaptive.c."""

from sensorvet.eit.adaptive import schema
from sensorvet.eit.leave_out import Totals
from sensorvet.eit.schema import (
    IDLE_REPEATS,
    JUDGED,
    NO_SIGNAL,
    REFERENCE,
    SETTLED_AGE,
    STUCK,
    VOLTAGE_BITS,
)
from sensorvet.modules import load
from sensorvet.scores import SCORE_LIMIT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.adaptive.state import State
    from sensorvet.eit.detector import Detector


def _load(name: str) -> "Any":
    return load("eit.adaptive." + name)


def _least_baseline(voltages: "Any") -> int:
    total: int = sum(abs(each) >> schema.FLOOR_SUM_SHIFT for each in voltages)
    return total // len(voltages) << (schema.FLOOR_SUM_SHIFT - schema.FLOOR_SHIFT)


class Method:
    def __init__(self, eit: "Detector") -> None:
        settings = schema.load_settings(eit.table)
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
            state.frames = min(state.settings[schema.HEAD_START_FRAMES], schema.MAX_LEARNED_FRAMES)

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
        if not state.frames or eit.repeats >= IDLE_REPEATS or put_back:
            return False
        eit.baseline.changes(eit.previous, state.space.changes, VOLTAGE_BITS)
        jumps = state.space.narrow_changes(state.found.excluded)
        if 3 * jumps > schema.JUMPED_THIRDS * eit.width:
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
            return NO_SIGNAL
        state.gross, state.detached = set(found.bad), state.detached | found.excluded
        for e in stuck:
            found.mark(e, schema.STUCK_SCORE, STUCK)

        continues = self._test_changes()
        if not continues:
            eit.copy_frame()
            self._restart()
        found.clear_enclosed()

        learning = state.frames < state.settings[schema.LEARNING_FRAMES]
        # A noisy or open electrode must not move the baseline.
        moves = not continues or not found.bad - state.drifted
        if moves and state.baseline_valid:
            eit.baseline.update(eit.baseline.voltages)
        elif moves:
            eit.baseline.set(eit.repaired, SETTLED_AGE)
            state.baseline_valid = not learning and not found.bad
        state.frames = min(state.frames + 1, schema.MAX_LEARNED_FRAMES)
        for e in range(eit.electrodes):
            self._totals.add(e, found.scores[e], found.labels[e])
        return REFERENCE if learning else JUDGED

    def close(self) -> None:
        later_frames = self._state.eit.length - 1
        self._totals.close(SCORE_LIMIT + self._state.settings[schema.WINDOW_FACTOR] * later_frames)
