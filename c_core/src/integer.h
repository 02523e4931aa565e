/* The smallest integer helpers. */
#ifndef SENSORVET_INTEGER_H
#define SENSORVET_INTEGER_H

#include "cpu.h"

/* C99 leaves this to the compiler, and every rounding here relies on it. */
typedef char sv_right_shift_is_arithmetic[(INT64_C(-3) >> 1) == -2 ? 1 : -1];

#define SV_ONE(fraction_bits) (INT32_C(1) << (fraction_bits))

/* `value` is not INT32_MIN. */
static inline int32_t sv_abs(int32_t value) {
    return value < 0 ? -value : value;
}

static inline int32_t sv_max(int32_t a, int32_t b) {
    return a > b ? a : b;
}

static inline int32_t sv_min(int32_t a, int32_t b) {
    return a < b ? a : b;
}

static inline bool sv_within(int32_t value, int32_t low, int32_t high) {
    return value >= low && value <= high;
}

/* `low` is not above `high`. */
static inline int32_t sv_clamp_between(int32_t value, int32_t low, int32_t high) {
    if (value < low) {
        return low;
    }
    return value > high ? high : value;
}

/* Saturates to -2^bits and 2^bits - 1, which some CPUs do in one instruction. */
static inline int32_t sv_clamp_bits(int32_t value, int bits) {
    return sv_min(sv_max(value, -SV_ONE(bits)), SV_ONE(bits) - 1);
}

/* value / 2^bits, rounded half up, for 1 to 32 bits. No value overflows. */
SV_ALWAYS_INLINE int32_t sv_round_shift(int32_t value, int32_t bits) {
    return ((value >> (bits - 1)) + 1) >> 1;
}

#endif
