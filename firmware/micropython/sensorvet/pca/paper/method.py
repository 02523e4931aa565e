"""The paper's method, as c_core/src/pca/paper/networks.c."""

from sensorvet.arithmetic.fixed import clamp, exp2, quick_ratio, zeros
from sensorvet.arithmetic.vectors import WIDE_LIMIT
from sensorvet.pca.row import LABEL, PERSISTENCE, TRANSIENT
from sensorvet.pca.standardized import Standardized, score_of
from sensorvet.scores import SCORE_LIMIT
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_INPUTS = 10


class Method(Standardized):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        (self._hidden,) = table.words(b"HIDN", 1, 1, 16)
        self._size = 3 + self._hidden * (2 + _INPUTS)
        self._weights = table.words(b"NETS", self.width * self._size, -WIDE_LIMIT, WIDE_LIMIT)
        self._history, self._started = [zeros(_INPUTS) for _ in range(self.width)], False

    def _neuron(self, at: int, inputs: "Any") -> int:
        total = self._weights[at] << 14
        for i, value in enumerate(inputs):
            total += self._weights[at + 1 + i] * value
        return quick_ratio(1 << 16, (1 << 16) + exp2(-clamp(total >> 4, 14 << 24), 16), 14)

    def _predict(self, variable: int) -> int:
        at, past = variable * self._size, self._history[variable]
        activations = [self._neuron(at + 2 + n * (1 + _INPUTS), past) for n in range(self._hidden)]
        output = self._neuron(at + 2 + self._hidden * (1 + _INPUTS), activations)
        return clamp(self._weights[at] + (output * self._weights[at + 1] >> 14), WIDE_LIMIT)

    def judge(self, readings: "Any", at: int) -> None:
        self.standardize(readings, at)
        surprises = []
        for i in range(self.width):
            self.trial[i] = self._predict(i) if self._started else self.repaired[i]
            surprise = score_of(self.readings[i] - self.trial[i], self.limits[i])
            if self.scores[i] or (self.rows[i] == PERSISTENCE and surprise > SCORE_LIMIT):
                self.repaired[i], self.scores[i], surprise = (
                    self.trial[i],
                    self.scores[i] or surprise,
                    0,
                )
            surprises.append(surprise)
        while max(surprises) > SCORE_LIMIT and self.t2() > SCORE_LIMIT:
            i = surprises.index(max(surprises))
            self.repaired[i], self.scores[i], surprises[i] = self.trial[i], surprises[i], 0
        for value, past in zip(self.repaired, self._history):
            for n in range(_INPUTS):
                past[n] = past[n + 1] if self._started and n + 1 < _INPUTS else value
        self._started = True
        if self.take_estimates():
            self.words[LABEL] = TRANSIENT
