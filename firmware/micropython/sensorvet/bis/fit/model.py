"""Cole tissue behind a delay, as c_core/src/bis/fit/model.c, which derives the formulas.

Values are Q15 unless they are marked.
"""

from micropython import const
from sensorvet.arithmetic.fixed import bit_length, exp2
from sensorvet.bis.sweep import clamp_bits

# Generated from schema/bis/fit.toml: _*
_LOG2_RINF = const(0)
_LOG2_SPREAD = const(1)
_LOG2_FC_HZ = const(2)
_ALPHA = const(3)
_PHASE = const(4)
_PARAMETERS = const(5)  # PHASE + 1
_RESIDUAL_BITS = const(13)
_RIGHT_ANGLE = const(51472)  # 1.5707963267948966 in Q15
_LN_2 = const(22713)  # 0.6931471805599453 in Q15
_COS_4 = const(1365)  # 2^15 // 24
_COS_6 = const(45)  # 2^15 // 720
_SIN_3 = const(5461)  # 2^15 // 6
_SIN_5 = const(270)  # 0.00824 in Q15
_WIDE_OFFSET = const(32400)  # 0.98877 in Q15
_WIDE_SLOPE = const(51)  # 0.199 in Q8
_NARROW_OFFSET = const(46261)  # 1.411764705882353 in Q15
_NARROW_SLOPE = const(241)  # 0.47058823529411764 in Q9
# End of generated text.

ONE = 1 << 15
HALF = 1 << 14
# The bins are three lists: log2 of their frequencies, R and X.
LOG2_HZ, R, X = range(3)


def _times(a: int, b: int) -> int:
    return (a * b + HALF) >> 15


def _word_times(word: int, b: int) -> int:
    return (word >> 15) * b + ((word & (ONE - 1)) * b >> 15)


def _newton_step(inverse: int, value: int) -> int:
    """Towards 1 / value: inverse + inverse (1 - inverse value)."""
    return inverse + _times(inverse, ONE + (-inverse * value >> 15))


def _phasor(angle: int) -> "tuple[int, int]":
    """Cosine and sine, by their Taylor series."""
    squared = _times(angle, angle)
    cosine = HALF - (squared * (_COS_4 - (squared * _COS_6 >> 15)) >> 15)
    sine = squared * (_SIN_3 - (squared * _SIN_5 >> 15)) >> 15
    return ONE - _times(squared, cosine), angle - _times(angle, sine)


def magnitude(r: int, x: int) -> int:
    """The longer part, or 7/8 of it plus half the shorter."""
    longer = max(r, x)
    return longer + max(0, (min(r, x) >> 1) - (longer >> 3))


class Model:
    def __init__(self, log2_top_hz: int) -> None:
        self.log2_top_hz = log2_top_hz
        self.parameters = [0] * _PARAMETERS

    def prepare(self) -> None:
        """Call after any change to the parameters, which are Q24."""
        self.rinf = exp2(self.parameters[_LOG2_RINF], 0)
        self.spread = exp2(self.parameters[_LOG2_SPREAD], 0)
        self.alpha = self.parameters[_ALPHA] >> 9
        self.sine, self.cosine = _phasor(_times(ONE - self.alpha, _RIGHT_ANGLE))

    def residual(
        self, log2_hz: int, r: int, x: int, columns: "tuple[list[int], list[int]] | None" = None
    ) -> "tuple[int, int]":
        """`columns` takes the real and the imaginary parts of the derivatives, in Q12."""
        # With s = (f / fc)^alpha or its inverse, the arc is spread s t from its nearer end.
        octaves = log2_hz - self.parameters[_LOG2_FC_HZ]
        s_q29 = exp2(-_word_times(abs(octaves), self.alpha), 29)
        s = s_q29 >> 14
        divisor = ONE + 2 * _times(s, self.cosine + (s >> 1))
        inverse = _WIDE_OFFSET - (divisor * _WIDE_SLOPE >> 8)
        for _ in range(3):
            inverse = _newton_step(inverse, divisor)
        t_r, t_x = _times(self.cosine + s, inverse), _times(self.sine, inverse)
        reach = self.spread * s_q29 >> 29
        arc_r, arc_x = _word_times(reach, t_r), -_word_times(reach, t_x)
        if octaves < 0:
            arc_r = self.spread - arc_r

        # Everything is divided by the larger of the reading and the tissue.
        size = magnitude(max(abs(r), abs(self.rinf + arc_r)), max(abs(x), -arc_x))
        shift = 16 - bit_length(size)
        up, down = max(shift, 0), max(-shift, 0)
        size = size << up >> down
        weight = _newton_step(_NARROW_OFFSET - (size * _NARROW_SLOPE >> 9), size)
        rinf = _times(self.rinf << up >> down, weight)
        arc_r, arc_x = _times(arc_r << up >> down, weight), _times(arc_x << up >> down, weight)
        r, x = _times(r << up >> down, weight), _times(x << up >> down, weight)

        share = exp2(log2_hz - self.log2_top_hz, 15)
        if columns:
            # bend = arc (1 - arc / spread), and ln(j f / fc) = a + j b.
            rest_r, rest_x = s * t_r >> 15, s * t_x >> 15
            if octaves >= 0:
                rest_r = ONE - rest_r
            bend_r = (arc_r * rest_r - arc_x * rest_x) >> 15
            bend_x = (arc_r * rest_x + arc_x * rest_r) >> 15
            a, b = clamp_bits(octaves >> 12, 15) * _LN_2 >> 15, _RIGHT_ANGLE >> 3
            real, imag = columns
            real[_LOG2_RINF] = rinf >> 3
            real[_LOG2_SPREAD], imag[_LOG2_SPREAD] = arc_r >> 3, arc_x >> 3
            real[_LOG2_FC_HZ] = bend_r * self.alpha >> 18
            imag[_LOG2_FC_HZ] = bend_x * self.alpha >> 18
            real[_ALPHA] = (bend_x * b - bend_r * a) >> 17
            imag[_ALPHA] = -(bend_r * b + bend_x * a) >> 17
            real[_PHASE], imag[_PHASE] = arc_x * share >> 18, -(rinf + arc_r) * share >> 18

        # The reading is turned back by the delay.
        cosine, sine = _phasor(_times(self.parameters[_PHASE] >> 9, share))
        r, x = (r * cosine - x * sine + HALF) >> 15, (r * sine + x * cosine + HALF) >> 15
        bits = _RESIDUAL_BITS
        return clamp_bits(r - rinf - arc_r, bits), clamp_bits(x - arc_x, bits)
