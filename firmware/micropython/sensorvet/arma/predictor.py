"""The one-step prediction, and the history that it works from."""

from micropython import const
from sensorvet.arithmetic.fixed import signed, zeros
from sensorvet.status import MISSING, SATURATED, Error, require
from sensorvet.table import Table

# Generated from schema/arma.toml: _*
_MAX_ORDER = const(20)
_MIN_TAPS = const(5)
_COEFFICIENT_LIMIT = const(1 << 16)
_BATCH = const(32)
_COEFFICIENTS_TAG = const(b"COEF")
# End of generated text.


class Predictor:
    """`samples` and `errors` hold `taps` of history, and then the batch."""

    def __init__(self, table: Table, fraction_bits: int) -> None:
        self.taps = taps = min(table.section(_COEFFICIENTS_TAG)[1] // 4, _MAX_ORDER)
        pairs = table.words(_COEFFICIENTS_TAG, taps, MISSING, SATURATED)
        require(taps >= _MIN_TAPS)
        # The low halfword is the AR coefficient, and the high one the MA.
        self._pairs = [(signed(pair << 16) >> 16, pair >> 16) for pair in pairs]
        total = sum(abs(ar) + abs(ma) for ar, ma in self._pairs)
        require(total < _COEFFICIENT_LIMIT, Error.OVERFLOW)
        self._bits = fraction_bits
        self.samples, self.errors = zeros(taps + _BATCH, "h"), zeros(taps + _BATCH, "h")

    def predict(self, step: int) -> int:
        samples, errors, total = self.samples, self.errors, 1 << (self._bits - 1)
        for ar, ma in self._pairs:
            step -= 1
            total += ar * samples[step] + ma * errors[step]
        return total >> self._bits

    def restart(self, step: int, sample: int) -> None:
        """As if the signal had always been at this sample."""
        for past in range(step - self.taps, step + 1):
            self.samples[past], self.errors[past] = sample, 0

    def spike_height(self, middle: int) -> int:
        """How far a sample leaves its neighbours and comes back, less their own movement."""
        x = self.samples
        out, back = x[middle] - x[middle - 1], x[middle] - x[middle + 1]
        around = abs(x[middle - 1] - x[middle - 2]) + abs(x[middle + 2] - x[middle + 1])
        return int(min(abs(out), abs(back)) - around) if (out < 0) == (back < 0) else 0

    def follows_repeats(self, step: int) -> bool:
        x = self.samples
        return bool(x[step - 1] == x[step - 2] == x[step - 3] == x[step - 4])

    def end_batch(self) -> None:
        samples, errors = self.samples, self.errors
        for step in range(self.taps):
            samples[step], errors[step] = samples[step + _BATCH], errors[step + _BATCH]
