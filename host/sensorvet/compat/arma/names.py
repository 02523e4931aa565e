"""Names of `arma` that nothing uses."""

from collections.abc import Sequence

from sensorvet.arma.adaptive.method import AdaptiveMethod
from sensorvet.arma.adaptive.model import Adaptation
from sensorvet.arma.adaptive.training import AdaptiveTrainer
from sensorvet.arma.cycles import regular_cycle
from sensorvet.arma.model import Cycle
from sensorvet.arma.schema import STOP_CAUSES as STOP_BITS
from sensorvet.arma.schema import Cause, method_of
from sensorvet.arrays import Floats
from sensorvet.table import Table
from sensorvet.table.records import names_of

CAUSES = names_of(Cause)
STOP_CAUSES = names_of(Cause(STOP_BITS))


def adaptation_of(table: Table) -> Adaptation | None:
    return AdaptiveMethod(table).adaptation if method_of(table) == "adaptive" else None


def find_cycle(signals: Sequence[Floats]) -> Cycle:
    return regular_cycle(signals)


learn_adaptive_limits = AdaptiveTrainer().with_limits
