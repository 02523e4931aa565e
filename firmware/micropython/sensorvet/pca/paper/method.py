"""The paper's method, as c_core/src/pca/paper/networks.c."""

from micropython import const
from sensorvet.arithmetic.fixed import clamp, exp2, quick_ratio, zeros
from sensorvet.arithmetic.vectors import WIDE_LIMIT
from sensorvet.pca.paper.schema import (
    load_hidden_layer,
)
from sensorvet.pca.standardized.method import Standardized
from sensorvet.scores import SCORE_LIMIT
from sensorvet.table import Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# Generated from schema/pca/paper.toml: _*
_TRANSIENT = const(1)
_PERSISTENCE = const(3)
_FINE_LOG_BITS = const(24)
_RESULT_LABEL = const(2)
_STANDARD_BITS = const(14)
_INPUTS = const(10)
_LARGEST_WEIGHT = const(1 << 23)
_LARGEST_POWER = const(234881024)  # STANDARD_BITS in Q24
_SIGMOID_BITS = const(16)
_OUTPUT_RANGE_WORDS = const(2)
_LOWEST = const(0)
_SPAN = const(1)
_NEURONS = const(0)
_NETWORKS_TAG = const(b"NETS")
# End of generated text.


def _neuron_words(inputs: int) -> int:
    """A bias, and a weight for each input."""
    return 1 + inputs


class Method(Standardized):
    def __init__(self, table: Table) -> None:
        super().__init__(table)
        self._hidden = hidden = load_hidden_layer(table)[_NEURONS]
        self._size = _OUTPUT_RANGE_WORDS + hidden * _neuron_words(_INPUTS) + _neuron_words(hidden)
        count = self.width * self._size
        self._networks = table.words(_NETWORKS_TAG, count, -_LARGEST_WEIGHT, _LARGEST_WEIGHT)
        self._history = [zeros(_INPUTS) for _ in range(self.width)]
        self._has_history = False
        self._predictions = zeros(self.width)

    def _neuron(self, at: int, inputs: "Any") -> int:
        """1 / (1 + 2^-x) of the weighted sum x."""
        total = self._networks[at] << _STANDARD_BITS
        for i, value in enumerate(inputs):
            total += self._networks[at + 1 + i] * value
        x = clamp(total >> (2 * _STANDARD_BITS - _FINE_LOG_BITS), _LARGEST_POWER)
        one = 1 << _SIGMOID_BITS
        return quick_ratio(one, one + exp2(-x, _SIGMOID_BITS), _STANDARD_BITS)

    def _predict(self, variable: int) -> int:
        """lowest + span * the output neuron's activation"""
        network = variable * self._size
        at, activations = network + _OUTPUT_RANGE_WORDS, []
        for _ in range(self._hidden):
            activations.append(self._neuron(at, self._history[variable]))
            at += _neuron_words(_INPUTS)
        rise = self._neuron(at, activations) * self._networks[network + _SPAN] >> _STANDARD_BITS
        return clamp(self._networks[network + _LOWEST] + rise, WIDE_LIMIT)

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
            for i in range(_INPUTS - 1):
                past[i] = past[i + 1] if self._has_history else value
            past[_INPUTS - 1] = value
        self._has_history = True

    def judge(self, readings: "Any", at: int) -> None:
        self.standardize(readings, at)
        # Unusable readings, and isolated ones that are still off, are replaced whatever T2 is.
        for i in range(self.width):
            self._predictions[i] = self._predict(i) if self._has_history else self.repaired[i]
            is_isolated = self.rows[i] == _PERSISTENCE
            if self.scores[i] > SCORE_LIMIT or (is_isolated and self._surprise(i) > SCORE_LIMIT):
                self._replace(i)
        surprises = [self._surprise(i) for i in range(self.width)]
        while max(surprises) > SCORE_LIMIT and self.t2() > SCORE_LIMIT:
            worst = surprises.index(max(surprises))
            self._replace(worst)
            surprises[worst] = 0
        self._remember_row()
        if self.take_estimates():
            self.words[_RESULT_LABEL] = _TRANSIENT
