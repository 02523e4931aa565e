/* Fixed-point primitives. Qn means that the integer is the value times 2^n. */
#ifndef SENSORVET_FIXED_H
#define SENSORVET_FIXED_H

#include "cpu.h"
#include "lookup.h"

/* C99 leaves this to the compiler, and every rounding here relies on it. */
typedef char sv_right_shift_is_arithmetic[(INT64_C(-3) >> 1) == -2 ? 1 : -1];

#define SV_ONE(fraction_bits) (INT32_C(1) << (fraction_bits))

/* Fast code has these inline. Small code calls the one copy in fixed.c. */
#ifdef __OPTIMIZE_SIZE__
#define SV_HOT
#else
#define SV_HOT static inline
#endif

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

/* These two saturate at +-limit. */
static inline int32_t sv_saturate(int32_t value, int32_t limit) {
    return sv_max(-limit, sv_min(value, limit));
}
int32_t sv_clamp(int64_t value, int32_t limit);

/* Saturates to -2^bits and 2^bits - 1, which some CPUs do in one instruction. */
static inline int32_t sv_hold(int32_t value, int bits) {
    return sv_min(sv_max(value, -SV_ONE(bits)), SV_ONE(bits) - 1);
}

/* Bits needed to write the magnitude of `value`, which is not INT64_MIN: 0 for 0. */
int sv_bit_length(int64_t value);

/* value * 2^bits, rounded half up. The caller ensures that it fits, and that bits < 63. */
int64_t sv_scale(int64_t value, int bits);

/* numerator * 2^bits / denominator, to 29 significant bits, saturating at +-2^62. A zero
 * denominator saturates too, but 0 / 0 is 0. Neither operand is INT64_MIN. */
int64_t sv_long_ratio(int64_t numerator, int64_t denominator, int bits);

/* The same, saturating at +-INT32_MAX. */
int32_t sv_ratio(int64_t numerator, int64_t denominator, int bits);
int32_t sv_word_ratio(int32_t numerator, int32_t denominator, int bits);

/* Rounded down. */
uint32_t sv_sqrt(uint64_t value);

/* Base 2 and Q24, within 1.2e-5, of a value that is not negative. That of 0 is taken as 0. */
int32_t sv_log2(int64_t value);

/* Q16: for products and ratios of energies, which span more than 64 bits. */
static inline int32_t sv_octaves(int64_t value) {
    return sv_log2(value) >> 8;
}

/* Interpolates a rising curve of 128 steps at a Q32 position. */
static inline int32_t sv_look_up(const int32_t *curve, uint32_t position) {
    const int32_t *below = curve + (position >> 25);
    return below[0] + (int32_t)((uint32_t)(below[1] - below[0]) * (position << 7 >> 18) >> 14);
}

/* As sv_log2(). */
SV_HOT int32_t sv_word_log2(uint32_t value);

/* 2^power for a Q24 power, in Q`bits`, within 5e-6 of itself, saturating at INT32_MAX. */
SV_HOT int32_t sv_exp2(int32_t power, int bits);

/* numerator * 2^bits / denominator, to 14 significant bits, saturating at +-2^30: one 32-bit
 * division. Zeros are as in sv_ratio(). Neither operand is INT32_MIN. */
SV_HOT int32_t sv_quick_ratio(int32_t numerator, int32_t denominator, int bits);

/* atan2(y, x) in right angles, Q24, within 6e-5 of itself and 4e-6. */
SV_HOT int32_t sv_angle(int32_t y, int32_t x);

#ifndef __OPTIMIZE_SIZE__
#include "fixed_hot.h"
#endif

#endif
