"""What can be read from a table of standardized variables."""

from abc import abstractmethod
from itertools import takewhile
from typing import Any

import numpy as np

from sensorvet.arrays import Flags, Floats, Records
from sensorvet.detection.sensor_scores import SCORE_LIMIT
from sensorvet.pca.method import SCORE, PcaMethod
from sensorvet.pca.schema import FINE_LOG_BITS, RESULT
from sensorvet.pca.standardized.schema import COMPONENTS_TAG, LINEAR_BITS, Statistics
from sensorvet.table import Table
from sensorvet.table.fixed_point import FULL_SCALE


class StandardizedMethod(PcaMethod):
    result_fields = tuple(takewhile(lambda field: field[0] != "score", RESULT))

    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self.statistics = Statistics.read_all(table)
        self.width = len(self.statistics)
        self.logarithmic = np.array([each.is_logarithmic for each in self.statistics], bool)

    def replaced(self, records: Records | np.void) -> Flags:
        return np.asarray(records["variables"][..., SCORE] > SCORE_LIMIT)

    def score(self, record: np.void) -> int:
        return int(record["variables"][:, SCORE].max())

    @abstractmethod
    def from_noise(self, noise: Floats) -> Floats:
        """Standardized rows that pass for good input, from white noise."""

    def typical(self, rng: np.random.Generator, rows: int) -> Floats:
        mean, deviation = np.transpose([(each.mean, each.deviation) for each in self.statistics])
        values = mean + deviation * self.from_noise(rng.normal(size=(rows, self.width)))
        powers = (values / 2**FINE_LOG_BITS).clip(0, FULL_SCALE.bit_length())
        return np.asarray(np.where(self.logarithmic, 2**powers, values / 2**LINEAR_BITS))

    def describe(self) -> dict[str, Any]:
        return {
            "components": self.table.matrices(COMPONENTS_TAG).shape[1],
            "logarithmic": [self.table.sensors[n] for n in np.flatnonzero(self.logarithmic)],
        }
