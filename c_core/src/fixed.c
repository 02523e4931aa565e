#include "fixed.h"

#include "fixed_inline.h"

enum { LONG_RATIO_LIMIT_BITS = 62 };

static uint64_t magnitude(int64_t value) {
    return (uint64_t)(value < 0 ? -value : value);
}

int32_t sv_clamp64(int64_t value, int32_t limit) {
    int32_t clamped = (int32_t)value;
    if (value > limit) {
        clamped = limit;
    } else if (value < -limit) {
        clamped = -limit;
    }
    return clamped;
}

int sv_bit_length64(int64_t value) {
    const uint64_t size = magnitude(value);
    const uint32_t high_word = (uint32_t)(size >> 32);
    return high_word != 0 ? 32 + sv_bit_length32(high_word) : sv_bit_length32((uint32_t)size);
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

/* The magnitudes are normalized to 63 and to 32 bits, so their quotient has 31 or 32. */
int64_t sv_long_ratio(int64_t numerator, int64_t denominator, int bits) {
    if (numerator == 0) {
        return 0;
    }
    int64_t size = INT64_C(1) << LONG_RATIO_LIMIT_BITS;
    if (denominator != 0) {
        const int top = sv_bit_length64(numerator);
        const int bottom = sv_bit_length64(denominator);
        const uint64_t dividend = magnitude(numerator) << (63 - top);
        const uint32_t divisor = (uint32_t)(magnitude(denominator) << (64 - bottom) >> 32);
        const uint32_t quotient = sv_divide(dividend, divisor);
        const int shift = bits + top - bottom - (63 - 32);
        if (sv_bit_length32(quotient) + shift <= LONG_RATIO_LIMIT_BITS) {
            size = sv_scale(quotient, shift);
        }
    }
    return (numerator < 0) != (denominator < 0) ? -size : size;
}

int32_t sv_ratio(int64_t numerator, int64_t denominator, int bits) {
    return sv_clamp64(sv_long_ratio(numerator, denominator, bits), INT32_MAX);
}

int32_t sv_word_ratio(int32_t numerator, int32_t denominator, int bits) {
    return sv_ratio(numerator, denominator, bits);
}

/* Digit by digit, which needs no multiplication. */
uint32_t sv_sqrt(uint64_t value) {
    uint64_t root = 0;
    /* The highest power of 4 in two words, or in one if that holds the value. */
    const int first_bit = value >> 32 != 0 ? 62 : 30;
    for (uint64_t bit = UINT64_C(1) << first_bit; bit != 0; bit >>= 2) {
        const uint64_t trial = root + bit;
        root >>= 1;
        if (value >= trial) {
            value -= trial;
            root += bit;
        }
    }
    return (uint32_t)root;
}

/* log2(value) = log2(value / 2^excess) + excess, for the bits in excess of one word. */
int32_t sv_log2(int64_t value) {
    const int excess = sv_bit_length32((uint32_t)(value >> 32));
    return sv_word_log2((uint32_t)(value >> excess)) + excess * SV_CURVE_ONE;
}
