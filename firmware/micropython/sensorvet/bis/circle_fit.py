"""The Cole model, fitted as a circle, as c_core/src/bis/circle_fit.c."""

from micropython import const
from sensorvet.arithmetic.fixed import (
    bit_length,
    clamp,
    exp2,
    interpolate,
    log2_q16,
    quick_ratio,
    ratio,
    scale,
    sqrt,
)
from sensorvet.arithmetic.lookup import ATAN
from sensorvet.bis.plane import Plane
from sensorvet.bis.sweep import Sweep, clamp_bits

# Generated from schema/bis.toml: _*
_CIRCLE_LEVEL_RATIO = const(16)
_CIRCLE_LOWEST_ALPHA = const(1 << 21)  # 0.125 in Q24
_CIRCLE_HIGHEST_ALPHA = const(25165824)  # 1.5 in Q24
_CIRCLE_FC_REACH = const(100663296)  # 6 in Q24
# End of generated text.


def atan2(y: int, x: int) -> int:
    """In right angles, Q24."""
    rise, run = abs(y), abs(x)
    tangent = quick_ratio(min(rise, run), max(rise, run), 24)
    angle = interpolate(ATAN, min(tangent, (1 << 24) - 1) >> 3)
    if rise > run:
        angle = (1 << 24) - angle
    if x < 0:
        angle = (2 << 24) - angle
    return -angle if y < 0 else angle


def _scaled(value: int, bits: int) -> int:
    return clamp(scale(value, bits), 1 << 30)


class Arc:
    def __init__(self, sweep: Sweep) -> None:
        self.is_found = self._fit_circle(sweep) and self._locate_fc(sweep)

    def _fit_circle(self, sweep: Sweep) -> bool:
        """On a circle, (u^2 + v^2) / 8 is a plane in u and v. Those are centred, and span 2^15."""
        plane = Plane()
        origin_r, origin_x = (sweep.low_r + sweep.high_r) >> 1, (sweep.low_x + sweep.high_x) >> 1
        shift = 15 - bit_length(max(sweep.high_r - sweep.low_r, sweep.high_x - sweep.low_x) + 1)
        for start in range(0, sweep.count, sweep.stride):
            first = min(start, sweep.count - sweep.stride)
            us = vs = ys = sweep.stride >> 1
            for at in range(first, first + sweep.stride):
                u, v = scale(sweep.r(at) - origin_r, shift), scale(sweep.x(at) - origin_x, shift)
                us, vs, ys = us + u, vs + v, ys + ((u * u + v * v + 4) >> 3)
            plane.add(us >> sweep.stride_bits, vs >> sweep.stride_bits, ys >> sweep.stride_bits)
        if not plane.solve():
            return False
        # The centre and the radius are Q8. R0 and Rinf are where the circle meets the R axis.
        centre_r, centre_x = plane.slope_a >> 6, plane.slope_b >> 6
        squared = plane.offset * 8 + centre_r * centre_r + centre_x * centre_x
        radius, depression = sqrt(squared), centre_x + _scaled(origin_x, shift + 8)
        if abs(depression) >= radius:
            return False
        half_chord = sqrt(squared - depression * depression)
        self.r0 = origin_r + _scaled(centre_r + half_chord, -shift - 8)
        self.rinf = origin_r + _scaled(centre_r - half_chord, -shift - 8)
        self.alpha = atan2(half_chord, depression)
        self._cosine, self._sine = ratio(depression, radius, 28), ratio(half_chord, radius, 28)
        return (
            max(self.r0, -self.rinf) <= _CIRCLE_LEVEL_RATIO * sweep.level
            and self.r0 > self.rinf
            and _CIRCLE_LOWEST_ALPHA <= self.alpha <= _CIRCLE_HIGHEST_ALPHA
        )

    def _locate_fc(self, sweep: Sweep) -> bool:
        """The mean of log f - log (|R0 - Z|^2 / |Z - Rinf|^2) / (2 alpha), summed in Q16."""
        frequencies = ratios = 0
        sampled = range(sweep.stride >> 1, sweep.count, sweep.stride)
        for at in sampled:
            r, x = sweep.r(at), sweep.x(at)
            frequencies += sweep.log2_hz(at) >> 8
            ratios += log2_q16((self.r0 - r) ** 2 + x * x) - log2_q16((r - self.rinf) ** 2 + x * x)
        self.log2_fc = ratio(frequencies - ratio(ratios, self.alpha, 23), len(sampled), 8)
        first, last = sweep.log2_hz(0), sweep.log2_hz(sweep.count - 1)
        return first - _CIRCLE_FC_REACH <= self.log2_fc <= last + _CIRCLE_FC_REACH

    def at(self, log2_hz: int) -> "tuple[int, int]":
        """Below fc, Rinf + (R0 - Rinf) (1 + s cos - j s sin) / (1 + 2 s cos + s^2).

        s = (f / fc)^alpha is Q30, the divisor Q28 and its reciprocal Q17. The arc is symmetric.
        """
        octaves = log2_hz - self.log2_fc
        s = exp2(-16 * (abs(octaves) * self.alpha >> 28), 30)
        real = (1 << 28) + (s * self._cosine >> 30)
        divisor = 2 * real - (1 << 28) + (s * s >> 32)
        gain = (self.r0 - self.rinf) * (0xFFFFFFFF // ((divisor + (1 << 12)) >> 13)) >> 17
        from_far_end = gain * real >> 28
        r = self.rinf + from_far_end if octaves <= 0 else self.r0 - from_far_end
        return clamp_bits(r, 25), clamp_bits(-(gain * (s * self._sine >> 30) >> 28), 25)
