"""The paper's method, as c_core/src/pca/paper/networks.c."""

from sensorvet.arithmetic.fixed import clamp, exp2, quick_ratio, zeros
from sensorvet.arithmetic.vectors import WIDE_LIMIT
from sensorvet.pca.paper.schema import (
    INPUTS,
    LARGEST_POWER,
    LARGEST_WEIGHT,
    LOWEST,
    NETWORKS_TAG,
    NEURONS,
    OUTPUT_RANGE_WORDS,
    SIGMOID_BITS,
    SPAN,
    load_hidden_layer,
)
from sensorvet.pca.schema import FINE_LOG_BITS, PERSISTENCE, RESULT_LABEL, TRANSIENT
from sensorvet.pca.standardized.method import Standardized
from sensorvet.pca.standardized.schema import STANDARD_BITS
from sensorvet.scores import SCORE_LIMIT
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def _neuron_words(inputs: int) -> int:
    """A bias, and a weight for each input."""
    return 1 + inputs


class Method(Standardized):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._hidden = hidden = load_hidden_layer(table)[NEURONS]
        self._size = OUTPUT_RANGE_WORDS + hidden * _neuron_words(INPUTS) + _neuron_words(hidden)
        count = self.width * self._size
        self._networks = table.words(NETWORKS_TAG, count, -LARGEST_WEIGHT, LARGEST_WEIGHT)
        self._history = [zeros(INPUTS) for _ in range(self.width)]
        self._has_history = False
        self._predictions = zeros(self.width)

    def _neuron(self, at: int, inputs: "Any") -> int:
        """1 / (1 + 2^-x) of the weighted sum x."""
        total = self._networks[at] << STANDARD_BITS
        for i, value in enumerate(inputs):
            total += self._networks[at + 1 + i] * value
        x = clamp(total >> (2 * STANDARD_BITS - FINE_LOG_BITS), LARGEST_POWER)
        one = 1 << SIGMOID_BITS
        return quick_ratio(one, one + exp2(-x, SIGMOID_BITS), STANDARD_BITS)

    def _predict(self, variable: int) -> int:
        """lowest + span * the output neuron's activation"""
        network = variable * self._size
        at, activations = network + OUTPUT_RANGE_WORDS, []
        for _ in range(self._hidden):
            activations.append(self._neuron(at, self._history[variable]))
            at += _neuron_words(INPUTS)
        rise = self._neuron(at, activations) * self._networks[network + SPAN] >> STANDARD_BITS
        return clamp(self._networks[network + LOWEST] + rise, WIDE_LIMIT)

    def _surprise(self, variable: int) -> int:
        """The score of a reading against its prediction; 0 once it is known to be bad."""
        if self.scores[variable] > SCORE_LIMIT:
            return 0
        return self.score(variable, self.readings[variable] - self._predictions[variable])

    def _replace(self, variable: int) -> None:
        self.repaired[variable] = self._predictions[variable]
        self.scores[variable] = max(self.scores[variable], self._surprise(variable))

    def _remember_row(self) -> None:
        """The first row stands in for those before it too."""
        for value, past in zip(self.repaired, self._history):
            for i in range(INPUTS - 1):
                past[i] = past[i + 1] if self._has_history else value
            past[INPUTS - 1] = value
        self._has_history = True

    def judge(self, readings: "Any", at: int) -> None:
        self.standardize(readings, at)
        # Unusable readings, and isolated ones that are still off, are replaced whatever T2 is.
        for i in range(self.width):
            self._predictions[i] = self._predict(i) if self._has_history else self.repaired[i]
            is_isolated = self.rows[i] == PERSISTENCE
            if self.scores[i] > SCORE_LIMIT or (is_isolated and self._surprise(i) > SCORE_LIMIT):
                self._replace(i)
        surprises = [self._surprise(i) for i in range(self.width)]
        while max(surprises) > SCORE_LIMIT and self.t2() > SCORE_LIMIT:
            worst = surprises.index(max(surprises))
            self._replace(worst)
            surprises[worst] = 0
        self._remember_row()
        if self.take_estimates():
            self.words[RESULT_LABEL] = TRANSIENT
