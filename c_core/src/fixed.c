#include "fixed.h"

#include "lookup.h"

int32_t sv_clamp(int64_t value, int32_t limit) {
    return (int32_t)sv_max(-(int64_t)limit, sv_min(value, limit));
}

int sv_bit_length(uint64_t value) {
    const uint32_t high = (uint32_t)(value >> 32);
    uint32_t rest = high != 0 ? high : (uint32_t)value;
    int length = high != 0 ? 32 : 0;
    for (int step = 16; step > 0; step /= 2) {
        if (rest >> step != 0) {
            rest >>= step;
            length += step;
        }
    }
    return length + (int)rest;
}

int64_t sv_scale(int64_t value, int bits) {
    if (bits >= 0) {
        return (int64_t)((uint64_t)value << bits);
    }
    if (bits < -63) {
        return 0;
    }
    const int64_t halves = value >> (-bits - 1);
    return (halves >> 1) + (halves & 1);
}

/* The leading `bits` bits of a value that is `length` bits long. */
static uint64_t leading_bits(uint64_t value, int length, int bits) {
    return length > bits ? value >> (length - bits) : value << (bits - length);
}

int64_t sv_ratio(int64_t numerator, int64_t denominator, int bits) {
    if (numerator == 0) {
        return 0;
    }
    const uint64_t top = (uint64_t)sv_abs(numerator);
    const uint64_t bottom = (uint64_t)sv_abs(denominator);
    const int top_length = sv_bit_length(top);
    const int bottom_length = sv_bit_length(bottom);
    const uint64_t divisor = leading_bits(bottom, bottom_length, 32);
    int64_t magnitude = INT64_C(1) << 62;
    if (divisor != 0) {
        const uint64_t quotient = leading_bits(top, top_length, 64) / divisor;
        const int shift = bits + top_length - bottom_length - 32;
        if (sv_bit_length(quotient) + shift <= 62) {
            magnitude = sv_scale((int64_t)quotient, shift);
        }
    }
    return (numerator < 0) != (denominator < 0) ? -magnitude : magnitude;
}

uint32_t sv_sqrt(uint64_t value) {
    uint64_t root = 0;
    for (uint64_t bit = UINT64_C(1) << 62; bit != 0; bit >>= 2) {
        const uint64_t trial = root + bit;
        root >>= 1;
        if (value >= trial) {
            value -= trial;
            root += bit;
        }
    }
    return (uint32_t)root;
}

/* Interpolates a rising curve at a Q24 position below 1. Steps are under 2^21, so two 32-bit
 * products do: a Cortex-M0 has no long multiply. */
static uint32_t look_up(const uint32_t *curve, uint32_t position) {
    const uint32_t *below = curve + (position >> 16);
    const uint32_t step = below[1] - below[0];
    const uint32_t coarse = step * ((position >> 8) & 0xFFU);
    const uint32_t fine = step * (position & 0xFFU);
    return below[0] + ((coarse + (fine >> 8) + 0x80U) >> 8);
}

int32_t sv_log2(uint64_t value) {
    if (value == 0) {
        return 0;
    }
    const int length = sv_bit_length(value);
    const uint32_t fraction = (uint32_t)leading_bits(value, length, 25) & 0xFFFFFFU;
    return (length - 1) * SV_ONE(24) + (int32_t)((look_up(sv_log2_curve, fraction) + 8U) >> 4);
}

int32_t sv_exp2(int32_t power, int bits) {
    const int whole = (int)(power >> 24) + bits;
    if (whole > 30) {
        return INT32_MAX;
    }
    const uint32_t mantissa = look_up(sv_exp2_curve, (uint32_t)power & 0xFFFFFFU);
    return sv_clamp(sv_scale(mantissa, whole - 28), INT32_MAX);
}

int32_t sv_angle(int32_t y, int32_t x) {
    const int64_t rise = sv_abs(y);
    const int64_t run = sv_abs(x);
    int32_t angle = 0;
    if (rise != 0 && run != 0) {
        const int64_t tangent = (sv_min(rise, run) << 24) / sv_max(rise, run);
        angle = (int32_t)look_up(sv_atan_curve, (uint32_t)sv_min(tangent, SV_ONE(24) - 1));
    }
    if (rise > run) {
        angle = SV_ONE(28) - angle;
    }
    if (x < 0) {
        angle = SV_ONE(29) - angle;
    }
    return y < 0 ? -angle : angle;
}
