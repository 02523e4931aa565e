"""The case that `sensorvet demo` shows."""

from sensorvet.detection.demonstration import Demonstration
from sensorvet.pca.simulation import simulate
from sensorvet.pca.training import train


def prepare() -> Demonstration:
    breaths = simulate(120, seed=2)
    rows = breaths.samples.copy()
    rows[40, breaths.names.index("VE")] *= 1.3
    rows[80:90, breaths.names.index("VO2")] *= 1.3
    story = "breaths: VE is 30% high in row 40, and VO2 in rows 80 to 89"
    return Demonstration(train(simulate(seed=1)), breaths.holding(rows), story)
