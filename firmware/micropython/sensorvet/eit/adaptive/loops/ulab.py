"""The loops of plain.py in ulab, exact in single precision.

A float32 holds every integer up to 2^24. Longer products and sums are split into parts that it
holds. A quotient rounded down is exact if its dividend is within 2^23.
"""

from ulab import numpy as np

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, sqrt

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from sensorvet.eit.detector import Detector

# Generated from schema/eit/adaptive.toml: _*
_ESTIMATE_ERROR_SHIFT = const(2)
_MAX_EVIDENCE = const(1 << 14)
_DOUBTFUL = const(128)
_IMPOSSIBLE = const(256)
_SLACK_SHIFT = const(5)
_SLACK_SUM_SHIFT = const(3)
_DOUBTFUL_EIGHTHS = const(13)
_IMPOSSIBLE_RATIO = const(4)
_HIGH_RATIO = const(2)
_JUMP = const(1 << 19)  # 0.125 in Q22
_LEVEL_BITS = const(4)
_LEAST_PEAK = const(1 << 14)  # 0.00390625 in Q22
_SQUARE_SHIFT = const(8)
_DIRECTION_BITS = const(14)
_PREDICTION_BITS = const(2)
_ROOT_BITS = const(4)
_USUAL_ROOT = const(8)
_LARGEST_ROOT = const(15)
_FIT_WEIGHT_BITS = const(11)
_FIT_SHIFT = const(16)
_COARSEST_NOISE = const(1 << 20)  # 0.25 in Q22
_MISMATCH_BITS = const(10)
_NOISE_BITS = const(7)
_LOUDEST = const(1 << 10)  # 8 in Q7
_LARGEST_GROWTH = const(4)
# End of generated text.

# A factor of DIRECTION_BITS is split into two halves, each under this.
_HALF = 1 << _DIRECTION_BITS // 2
# So is a term of a long sum.
_SPLIT = 1024


def _down(values: "Any", bits: int) -> "Any":
    """values >> bits"""
    return np.floor(values / float(1 << bits))


def _rounded(values: "Any", bits: int) -> "Any":
    """values / 2^bits, rounded half up"""
    return np.floor(values / float(1 << bits) + 0.5)


def _product(pattern: "Any", factor: int, more: "Any" = 0.0) -> "Any":
    """(factor * pattern + _HALF * more) / _HALF^2, rounded, for a product within 2^28."""
    low = np.floor((pattern * float(factor % _HALF) + _HALF * _HALF // 2) / _HALF)
    return np.floor((pattern * float(factor // _HALF) + more + low) / _HALF)


def _picked(vector: "Any", indices: "Any") -> "Any":
    return np.take(vector, np.frombuffer(indices, dtype=np.uint16))


class Loops:
    def __init__(self, eit: "Detector") -> None:
        self._all = np.ones(eit.width)
        self._members = np.zeros((eit.electrodes, eit.width), dtype=np.int16)
        for e, own in enumerate(eit.members):
            for i in own:
                self._members[e, i] = 1

    def _short_sum(self, values: "Any") -> int:
        """The sum is within 2^24. That of ulab goes by way of a mean, and so is not exact."""
        return int(np.dot(values, self._all))

    def _sum(self, values: "Any") -> int:
        """Of up to 1,024 integers within 2^23."""
        high = np.floor(values / _SPLIT)
        return _SPLIT * self._short_sum(high) + self._short_sum(values - high * _SPLIT)

    def untouched_by(self, electrodes: "set[int]") -> "Any":
        mask = self._all
        for e in electrodes:
            mask = mask - mask * self._members[e]
        return mask

    def listed(self, vector: "Any") -> "Any":
        return vector.tolist()

    def new(self, count: int) -> "Any":
        return np.zeros(count)

    def copy(self, vector: "Any", out: "Any") -> None:
        out[:] = vector

    def keep(self, vector: "Any", mask: "Any", out: "Any") -> None:
        out[:] = vector * mask

    def magnitudes(self, vector: "Any", out: "Any") -> None:
        out[:] = abs(vector)

    def saturate(self, vector: "Any", bits: int) -> None:
        vector[:] = np.clip(vector, float(-1 << bits), float((1 << bits) - 1))

    def total(self, evidence: "Any", mask: "Any") -> "tuple[int, int]":
        return int(np.dot(evidence, mask)), self._short_sum(mask)

    def member_sums(self, evidence: "Any", mask: "Any") -> "tuple[list[int], list[int]]":
        sums, counts = np.dot(self._members, evidence * mask), np.dot(self._members, mask)
        return list(map(int, sums.tolist())), list(map(int, counts.tolist()))

    def weigh_reciprocity(self, frame: "Any", reciprocals: "Any", out: "Any") -> "tuple[int, int]":
        self._frame = np.array(frame)
        sizes = abs(self._frame)
        mean = self._sum(_down(sizes, _SLACK_SUM_SHIFT)) // len(frame)
        slack = (mean >> (_SLACK_SHIFT - _SLACK_SUM_SHIFT)) + 1
        sizes = sizes + float(slack)
        others = _picked(sizes, reciprocals)
        low, high = np.minimum(sizes, others), np.maximum(sizes, others)
        impossible = self._all * (high > low * _IMPOSSIBLE_RATIO)
        # 8 high > DOUBTFUL_EIGHTHS low, less 12 low on both sides, as that product would round.
        # Where this form rounds, it is far from the bound.
        excess = ((high - low) * 2 - low) * 4
        doubtful = self._all * (excess > low * (_DOUBTFUL_EIGHTHS - 12))
        out[:] = np.maximum(doubtful * _DOUBTFUL, impossible * _IMPOSSIBLE)
        return slack, self._short_sum(impossible)

    def unusual_levels(self, frame: "Any", peers: "Any", slack: int) -> "Any":
        """Of the frame that weigh_reciprocity() has just seen."""
        count = len(self._members)
        if not (groups := len(peers) // count):
            return []
        values = _picked(self._frame, peers).reshape((groups, count))
        medians = np.array(np.sort(values, axis=1)[:, (count - 1) // 2]).reshape((groups, 1))
        with_medians_sign = values - values * (medians < 0) * 2
        levels = (with_medians_sign + float(slack)).flatten()
        usual = (np.zeros((groups, count)) + abs(medians) + float(slack)).flatten()
        too_low = np.ones(len(peers)) * (levels * _IMPOSSIBLE_RATIO < usual)
        unusual = too_low + (levels > usual * _HIGH_RATIO)
        flags = unusual.tolist() if np.max(unusual) else ()
        return [(peers[n], int(levels[n]), int(usual[n])) for n in range(len(flags)) if flags[n]]

    def narrow_changes(
        self, changes: "Any", mask: "Any", bits: int, out: "Any"
    ) -> "tuple[int, int]":
        kept = changes * mask
        sizes = abs(kept)
        exponent = bit_length(max(int(np.max(sizes)), _LEAST_PEAK)) - bits
        out[:] = _rounded(kept, exponent)
        return exponent, self._short_sum(self._all * (sizes > float(_JUMP)))

    def weigh_contact(self, narrow: "Any", predicted: "Any", out: "Any") -> None:
        miss = abs(narrow * (1 << _PREDICTION_BITS) - predicted)
        allowed = _down(abs(predicted), _ESTIMATE_ERROR_SHIFT)
        # The evidence saturates by way of the error, whose square then stays exact.
        largest = float(sqrt(_MAX_EVIDENCE << _SQUARE_SHIFT))
        error = np.clip(_down(miss - allowed, _PREDICTION_BITS), 0.0, largest)
        out[:] = _down(error * error, _SQUARE_SHIFT)

    def fit_weights(self, noise: "Any", mean: int, mask: "Any", out: "Any") -> None:
        roots = np.floor(self._all * float(_USUAL_ROOT * mean) / (noise + 1))
        roots = np.minimum(roots, float(_LARGEST_ROOT))
        out[:] = roots * roots * mask * (1 << (_FIT_WEIGHT_BITS - 2 * _ROOT_BITS))

    def weighted_products(self, pattern: "Any", weights: "Any", narrow: "Any") -> "tuple[int, int]":
        weighted = _rounded(pattern * weights, _FIT_SHIFT)
        return self._sum(weighted * narrow), self._sum(weighted * pattern)

    def mix(self, target: "Any", source: "Any", kept: int, gain: int, bits: int) -> None:
        """`kept` is a multiple of _HALF."""
        target[:] = _product(source, gain, target * float(kept // _HALF))
        self.saturate(target, bits)

    def residual_sizes(self, narrow: "Any", predicted: "Any", part: int, out: "Any") -> int:
        out[:] = abs(narrow - _product(predicted, part))
        return self._short_sum(out)

    def weigh_noise(
        self,
        sizes: "Any",
        noise: "Any",
        predicted: "Any",
        least: int,
        down: int,
        mismatch: int,
        out: "Any",
    ) -> None:
        to_level = _MISMATCH_BITS + _PREDICTION_BITS - _LEVEL_BITS
        levels = _down(np.maximum(noise, float(least)), down)
        levels = levels + _down(abs(predicted) * float(mismatch), to_level)
        scaled = sizes * (1 << (_LEVEL_BITS + _NOISE_BITS))
        out[:] = np.minimum(np.floor(scaled / levels), float(_LOUDEST))

    def clamp_others(self, narrow: "Any", mask: "Any", bound: int) -> None:
        if mask is not self._all:
            clamped = np.clip(narrow, float(-bound), float(bound))
            narrow[:] = clamped + (narrow - clamped) * mask

    def learn(
        self, noise: "Any", sizes: "Any", mask: "Any", least: int, exponent: int, shift: int
    ) -> int:
        grown = np.maximum(noise, float(least)) * _LARGEST_GROWTH
        most = np.minimum(grown, float(_COARSEST_NOISE))
        steps = np.minimum(sizes * float(1 << exponent), most) - noise
        noise[:] = noise + _rounded(steps, shift) * mask
        return self._sum(noise)

    def subtract_prediction(
        self, narrow: "Any", predicted: "Any", mask: "Any"
    ) -> "tuple[int, int]":
        narrow[:] = narrow - _down(predicted, _PREDICTION_BITS)
        return self.total(abs(narrow), mask)
