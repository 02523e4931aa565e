"""Bad ones among correlated channels, as c_core/src/channels/channels.c and judge.c.

A window is judged in the call that ends it. Its result is then held back as long as the C's is.
"""

from sensorvet.arithmetic.fixed import fill
from sensorvet.channels.window import LONGEST, SHORTEST, Window
from sensorvet.modules import load
from sensorvet.result import Result
from sensorvet.scores import SENSOR_RESULT_LABEL, SENSOR_RESULT_WORDS, SensorResult
from sensorvet.stream import Stream
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

TOO_SHORT = 1
_FURTHER = ("electrodes", "grade", "swapped", "swap_score", "absent", "untested")


class ChannelsResult(SensorResult):
    """Has the fields of sv_channels_result. Those after `electrodes` need an ECG table."""

    def __getattr__(self, name: str) -> int:
        if name not in _FURTHER:
            return super().__getattr__(name)
        place = SENSOR_RESULT_WORDS + _FURTHER.index(name)
        return int(self.words[place]) if place < len(self.words) else 0


class Detector(Stream):
    def __init__(self, table: Table) -> None:
        table.expect(3, b"SHAP LEAD CHAN PACE DIRS POWR CRIT ROWS LEVL ECGP DERV RULE FEAT WGHT")
        self._window = window = Window(table)
        self.width, self.windows = window.width, (SHORTEST, LONGEST, window.usual)
        self.set_window(0)
        further = len(_FURTHER) if window.is_ecg else 1
        # One is handed out while the other is worked on.
        self.result, self._held = (ChannelsResult(self.width, further) for _ in range(2))
        self._due = 0
        self._method: Any = None
        if table.is_paper or table.has(b"ROWS") or window.is_ecg:
            name = "ecg" if window.is_ecg else "paper" if table.is_paper else "calibrated"
            self._method = load("channels." + name).Method(window, table)

    def delay(self) -> int:
        """How many samples after a window's last one its result comes."""
        return int(min(self._window.delay, self.window))

    def reset(self) -> None:
        """Forgets all samples, and any result that is still to come."""
        self._window.clear()
        for channel in self._window.channels:
            channel.previous = channel.run = 0
        self._due = self._window.pause = 0

    def _judge(self) -> None:
        window, result = self._window, self._held
        too_short = window.length < SHORTEST
        fill(result.words)
        window.end(result.scores)
        absent = self._method.survey(result) if window.is_ecg else 0
        for i in range(self.width):
            if not absent >> i & 1:
                window.screen(i)
        f_ratio = self._method.judge() if self._method and not too_short else 0
        result.set_verdict(TOO_SHORT * too_short, window.length, f_ratio)
        if result.worst >= 0:
            result.words[SENSOR_RESULT_LABEL] = window.channels[result.worst].label
        for e, leads in enumerate(window.leads):
            result.further[0] |= (not leads & ~result.bad) << e
        if window.is_ecg:
            self._method.grade()
        window.clear()

    def _hand_out(self) -> Result:
        self.result, self._held, self._due = self._held, self.result, 0
        return self.result

    def take(self, readings: "Any", at: int) -> "Result | None":
        self._window.add(readings, at)
        ends, ready = self._window.length >= self.window, None
        if self._due:
            self._due -= 1
            ready = self._hand_out() if ends or not self._due else None
        if ends:
            self._judge()
            self._due = self.delay()
            return ready if self._due else self._hand_out()
        return ready

    def flush(self) -> "Result | None":
        """The result that is still to come, or else that of the samples since; None if neither.

        At the end of a recording, call it until it gives None.
        """
        if not self._due:
            if not self._window.length:
                return None
            self._judge()
        return self._hand_out()

    def run(self, block: "Any", count: int, emit: "Callable[[Any], None]") -> None:
        super().run(block, count, emit)
        if not count:
            super().run(block, count, emit)
