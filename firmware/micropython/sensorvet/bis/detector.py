"""One bioimpedance sweep, as c_core/src/bis/bis.c."""

from sensorvet.arithmetic.fixed import fill
from sensorvet.bis import schema as bis
from sensorvet.bis.sweep import Sweep
from sensorvet.modules import load
from sensorvet.result import Result
from sensorvet.status import FAULT, OK, UNKNOWN, Error, require

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from sensorvet.table import Table


class Detector:
    """Each method's folder has a class `Method`, with the members of an `sv_bis_method`."""

    def __init__(self, table: "Table") -> None:
        table.expect(bis.KIND, bis.TAGS)
        folder = bis.method_of(table)
        self._limits = bis.load_limits(table)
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
            sweep.stop_at(self._limits[bis.LIMIT_LOG2_TOP_HZ])
        sweep.scale()
        fill(words)
        if method.grades:
            words[bis.RESULT_QUALITY] = bis.BAD
            words[bis.RESULT_FREQUENCY_EXPONENT] = frequency_exponent
            words[bis.RESULT_IMPEDANCE_EXPONENT] = impedance_exponent
        reason = self._screen(sweep, self._limits, method.fits_delay) or method.judge(sweep, words)
        words[bis.RESULT_REASON] = reason
        if reason == bis.JUDGED or reason >= bis.STEP:
            words[bis.RESULT_VERDICT] = FAULT if words[bis.RESULT_LABEL] else OK
        else:
            words[bis.RESULT_VERDICT] = UNKNOWN
            words[bis.RESULT_LABEL] = -1
            words[bis.RESULT_MARGIN] = 0
        return self.result

    def run(self, block: "Any", count: int, emit: "Callable[[Any], None]") -> None:
        points, words = count // 3, memoryview(block)[bis.BLOCK_HEADER_WORDS : count]
        require(count == bis.BLOCK_HEADER_WORDS + 3 * points, Error.INPUT)
        result = self.check(
            words[:points],
            words[points : 2 * points],
            words[2 * points :],
            block[bis.FREQUENCY_EXPONENT],
            block[bis.IMPEDANCE_EXPONENT],
        )
        emit(result.words)
