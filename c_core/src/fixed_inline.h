/* The primitives of the inner loops, which fixed.h documents. A build for speed includes this
 * there, and one for size only in fixed.c. */
#ifndef SENSORVET_FIXED_INLINE_H
#define SENSORVET_FIXED_INLINE_H

#include "integer.h"
#include "lookup.h"

#define SV_CURVE_ONE SV_ONE(SV_CURVE_BITS)

SV_INLINE_IF_FAST int32_t sv_clamp32(int32_t value, int32_t limit) {
    return sv_max(-limit, sv_min(value, limit));
}

/* log2(2^whole * (1 + x)) = whole + log2(1 + x) */
SV_INLINE_IF_FAST int32_t sv_word_log2(uint32_t value) {
    const int whole = sv_bit_length32(value | 1U) - 1;
    /* The leading one is shifted out in two steps, since a shift by 32 is undefined. */
    const uint32_t x = value << (31 - whole) << 1;
    return whole * SV_CURVE_ONE + sv_interpolate(sv_log2_curve, x);
}

/* 2^(whole + x) = 2^x * 2^whole */
SV_INLINE_IF_FAST int32_t sv_exp2(int32_t power, int bits) {
    const int whole = (int)(power >> SV_CURVE_BITS);
    const uint32_t x = (uint32_t)power << (32 - SV_CURVE_BITS);
    const uint32_t mantissa_q31 = (uint32_t)sv_interpolate(sv_exp2_curve, x)
                                  << (31 - SV_CURVE_BITS);
    /* This leaves one bit more than `bits`, to round with. */
    const int down = 31 - (bits + 1) - whole;
    if (down < 0) {
        return INT32_MAX;
    }
    if (down > 31) {
        return 0;
    }
    return (int32_t)(((mantissa_q31 >> down) + 1) >> 1);
}

/* The magnitudes are normalized to 32 and to 16 bits, so their quotient lies from 2^15 to 2^17. */
SV_INLINE_IF_FAST int32_t sv_quick_ratio(int32_t numerator, int32_t denominator, int bits) {
    enum { DIVISOR_BITS = 16, LIMIT_BITS = 30 };
    const uint32_t top = (uint32_t)sv_abs(numerator);
    const uint32_t bottom = (uint32_t)sv_abs(denominator);
    if (top == 0) {
        return 0;
    }
    int32_t size = SV_ONE(LIMIT_BITS);
    if (bottom != 0) {
        const int top_room = 32 - sv_bit_length32(top);
        const int bottom_room = 32 - sv_bit_length32(bottom);
        const int down = LIMIT_BITS - bits + top_room - bottom_room;
        const uint32_t quotient = (top << top_room) / (bottom << bottom_room >> DIVISOR_BITS);
        if (down >= 0) {
            const uint32_t widened = quotient << (LIMIT_BITS - DIVISOR_BITS);
            size = sv_min((int32_t)(widened >> sv_min(down, 31)), size);
        }
    }
    const bool signs_differ = (numerator ^ denominator) < 0;
    return signs_differ ? -size : size;
}

/* The curve covers the first octant, and the others are its reflections. */
SV_INLINE_IF_FAST int32_t sv_atan2(int32_t y, int32_t x) {
    const int32_t right_angle = SV_CURVE_ONE;
    const int32_t rise = sv_abs(y);
    const int32_t run = sv_abs(x);
    const int32_t tangent = sv_quick_ratio(sv_min(rise, run), sv_max(rise, run), SV_CURVE_BITS);
    const uint32_t under_one = (uint32_t)sv_min(tangent, SV_CURVE_ONE - 1);
    int32_t angle = sv_interpolate(sv_atan_curve, under_one << (32 - SV_CURVE_BITS));
    if (rise > run) {
        angle = right_angle - angle;
    }
    if (x < 0) {
        angle = 2 * right_angle - angle;
    }
    return y < 0 ? -angle : angle;
}

#endif
