"""The loops in plain integers. The C explains each."""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, clamp
from sensorvet.eit.adaptive.loops import Masks

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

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


class Loops(Masks):
    def weigh_reciprocity(self, frame: "Any", reciprocals: "Any", out: "Any") -> "tuple[int, int]":
        """Returns the slack, and how many measurements are impossible."""
        mean = sum(abs(each) >> _SLACK_SUM_SHIFT for each in frame) // len(frame)
        slack, impossible = (mean >> (_SLACK_SHIFT - _SLACK_SUM_SHIFT)) + 1, 0
        for i in range(len(frame)):
            low, high = abs(frame[i]) + slack, abs(frame[reciprocals[i]]) + slack
            if low > high:
                low, high = high, low
            if 8 * high <= _DOUBTFUL_EIGHTHS * low:
                out[i] = 0
            elif high <= _IMPOSSIBLE_RATIO * low:
                out[i] = _DOUBTFUL
            else:
                out[i] = _IMPOSSIBLE
                impossible += 1
        return slack, impossible

    def unusual_levels(self, frame: "Any", peers: "Any", slack: int) -> "Any":
        """Each measurement far from its peers' median, with its level and the usual one."""
        count, found = len(self.members), []
        for start in range(0, len(peers), count):
            group = peers[start : start + count]
            median = sorted([frame[i] for i in group])[(count - 1) // 2]
            usual = abs(median) + slack
            for i in group:
                level = (-frame[i] if median < 0 else frame[i]) + slack
                if _IMPOSSIBLE_RATIO * level < usual or level > _HIGH_RATIO * usual:
                    found.append((i, level, usual))
        return found

    def narrow_changes(
        self, changes: "Any", mask: "Any", bits: int, out: "Any"
    ) -> "tuple[int, int]":
        """To within +-2^bits. Returns the exponent, and the number of jumps."""
        peak, jumps = _LEAST_PEAK, 0
        for i in range(len(out)):
            if mask[i]:
                size = abs(changes[i])
                peak |= size
                if size > _JUMP:
                    jumps += 1
        exponent = bit_length(peak) - bits
        half = 1 << (exponent - 1)
        for i in range(len(out)):
            out[i] = (changes[i] + half) >> exponent if mask[i] else 0
        return exponent, jumps

    def weigh_contact(self, narrow: "Any", predicted: "Any", out: "Any") -> None:
        for i in range(len(out)):
            miss = abs((narrow[i] << _PREDICTION_BITS) - predicted[i])
            error = (miss - (abs(predicted[i]) >> _ESTIMATE_ERROR_SHIFT)) >> _PREDICTION_BITS
            out[i] = min(error * error >> _SQUARE_SHIFT, _MAX_EVIDENCE) if error > 0 else 0

    def fit_weights(self, noise: "Any", mean: int, mask: "Any", out: "Any") -> None:
        scaled_mean = _USUAL_ROOT * mean
        up = _FIT_WEIGHT_BITS - 2 * _ROOT_BITS
        for i in range(len(out)):
            root = min(scaled_mean // (noise[i] + 1), _LARGEST_ROOT) if mask[i] else 0
            out[i] = root * root << up

    def weighted_products(self, pattern: "Any", weights: "Any", narrow: "Any") -> "tuple[int, int]":
        half = 1 << (_FIT_SHIFT - 1)
        along = square = 0
        for i in range(len(pattern)):
            element = pattern[i]
            weighted = (element * weights[i] + half) >> _FIT_SHIFT
            along += weighted * narrow[i]
            square += weighted * element
        return along, square

    def mix(self, target: "Any", source: "Any", kept: int, gain: int, bits: int) -> None:
        """target = kept * target + gain * source, saturating at +-2^bits"""
        half = 1 << (_DIRECTION_BITS - 1)
        for i in range(len(target)):
            target[i] = (kept * target[i] + gain * source[i] + half) >> _DIRECTION_BITS
        self.saturate(target, bits)

    def residual_sizes(self, narrow: "Any", predicted: "Any", part: int, out: "Any") -> int:
        """out = |narrow - part * predicted|. Returns their sum."""
        half = 1 << (_DIRECTION_BITS - 1)
        for i in range(len(out)):
            out[i] = abs(narrow[i] - ((part * predicted[i] + half) >> _DIRECTION_BITS))
        return int(sum(out))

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
        """out = sizes / (max(noise, least) / 2^down + mismatch * |predicted|)"""
        to_level = _MISMATCH_BITS + _PREDICTION_BITS - _LEVEL_BITS
        up = _LEVEL_BITS + _NOISE_BITS
        for i in range(len(out)):
            level = (max(noise[i], least) >> down) + (mismatch * abs(predicted[i]) >> to_level)
            out[i] = min((sizes[i] << up) // level, _LOUDEST)

    def clamp_others(self, narrow: "Any", mask: "Any", bound: int) -> None:
        if mask is not self._all:
            for i in range(len(narrow)):
                if not mask[i]:
                    narrow[i] = clamp(narrow[i], bound)

    def learn(
        self, noise: "Any", sizes: "Any", mask: "Any", least: int, exponent: int, shift: int
    ) -> int:
        """noise += (sizes * 2^exponent - noise) / 2^shift. Returns the sum of the noise."""
        half = 1 << (shift - 1)
        for i in range(len(noise)):
            if mask[i]:
                grown = _LARGEST_GROWTH * max(noise[i], least)
                size = min(sizes[i] << exponent, grown, _COARSEST_NOISE)
                noise[i] += (size - noise[i] + half) >> shift
        return int(sum(noise))

    def subtract_prediction(
        self, narrow: "Any", predicted: "Any", mask: "Any"
    ) -> "tuple[int, int]":
        """Returns the sum of the magnitudes within the mask, and their number."""
        total = 0
        for i in range(len(narrow)):
            narrow[i] -= predicted[i] >> _PREDICTION_BITS
            if mask[i]:
                total += abs(narrow[i])
        return total, sum(mask)
