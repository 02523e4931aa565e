"""Names of `arma.model` and `arma.calibration` that nothing uses."""

from collections.abc import Sequence

from sensorvet.arma.cycles import regular_cycle
from sensorvet.arma.model import Cycle
from sensorvet.arma.schema import Cause
from sensorvet.arrays import Floats
from sensorvet.table.records import names_of

CAUSES = names_of(Cause)


def find_cycle(signals: Sequence[Floats]) -> Cycle:
    return regular_cycle(signals)
