"""One bioimpedance sweep, as c_core/src/bis/bis.c."""

from micropython import const
from sensorvet.arithmetic.fixed import fill
from sensorvet.bis.schema import TAGS, load_limits, method_of
from sensorvet.bis.sweep import Sweep
from sensorvet.modules import load
from sensorvet.result import Result
from sensorvet.status import FAULT, OK, UNKNOWN, Error, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sensorvet.table import Table

# Generated from schema/bis.toml: _*
_KIND = const(1)
_BAD = const(3)
_JUDGED = const(0)
_STEP = const(13)
_BLOCK_HEADER_WORDS = const(2)
_FREQUENCY_EXPONENT = const(0)
_IMPEDANCE_EXPONENT = const(1)
_LIMIT_LOG2_TOP_HZ = const(4)
_RESULT_VERDICT = const(0)
_RESULT_REASON = const(1)
_RESULT_LABEL = const(2)
_RESULT_MARGIN = const(3)
_RESULT_QUALITY = const(56)
_RESULT_FREQUENCY_EXPONENT = const(65)
_RESULT_IMPEDANCE_EXPONENT = const(66)
# End of generated text.


class Detector:
    """Each method's folder has a class `Method`, with the members of an `sv_bis_method`."""

    def __init__(self, table: "Table") -> None:
        table.expect(_KIND, TAGS)
        folder = method_of(table)
        self._limits = load_limits(table)
        self._method = load("bis." + folder).Method(table, self._limits)
        # After the method's larger modules, which need more room to compile.
        self._screen = load("bis.screen").screen
        self.result: Result = self._method.result

    def check(
        self,
        frequency: "Any",
        resistance: "Any",
        reactance: "Any",
        frequency_exponent: int = 0,
        impedance_exponent: int = 0,
    ) -> Result:
        """Integers in ascending frequency. One count is 10^exponent hertz, or ohm."""
        method, words = self._method, self.result.words
        sweep = Sweep(frequency, resistance, reactance, frequency_exponent, impedance_exponent)
        if method.stops_at_top:
            sweep.stop_at(self._limits[_LIMIT_LOG2_TOP_HZ])
        sweep.scale()
        fill(words)
        if method.grades:
            words[_RESULT_QUALITY] = _BAD
            words[_RESULT_FREQUENCY_EXPONENT] = frequency_exponent
            words[_RESULT_IMPEDANCE_EXPONENT] = impedance_exponent
        reason = self._screen(sweep, self._limits, method.fits_delay) or method.judge(sweep, words)
        words[_RESULT_REASON] = reason
        if reason == _JUDGED or reason >= _STEP:
            words[_RESULT_VERDICT] = FAULT if words[_RESULT_LABEL] else OK
        else:
            words[_RESULT_VERDICT] = UNKNOWN
            words[_RESULT_LABEL] = -1
            words[_RESULT_MARGIN] = 0
        return self.result

    def run(self, block: "Any", count: int, emit: "Callable[[Any], None]") -> None:
        points, words = count // 3, memoryview(block)[_BLOCK_HEADER_WORDS:count]
        require(count == _BLOCK_HEADER_WORDS + 3 * points, Error.INPUT)
        result = self.check(
            words[:points],
            words[points : 2 * points],
            words[2 * points :],
            block[_FREQUENCY_EXPONENT],
            block[_IMPEDANCE_EXPONENT],
        )
        emit(result.words)
