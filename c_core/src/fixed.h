/* Fixed-point primitives. Qn means that the integer is the value times 2^n. */
#ifndef SENSORVET_FIXED_H
#define SENSORVET_FIXED_H

#include "sensorvet/status.h"

/* C99 leaves this to the compiler, and every rounding here relies on it. */
typedef char sv_right_shift_is_arithmetic[(INT64_C(-3) >> 1) == -2 ? 1 : -1];

#define SV_ONE(fraction_bits) (INT32_C(1) << (fraction_bits))

/* `value` is not INT64_MIN. */
static inline int64_t sv_abs(int64_t value) {
    return value < 0 ? -value : value;
}

static inline int64_t sv_max(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static inline int64_t sv_min(int64_t a, int64_t b) {
    return a < b ? a : b;
}

/* Saturates to +-limit. */
int32_t sv_clamp(int64_t value, int32_t limit);

/* Bits needed to write `value`: 0 for 0, 64 for 2^63. */
int sv_bit_length(uint64_t value);

/* value * 2^bits, rounded half up. The caller ensures that it fits, and that bits < 63. */
int64_t sv_scale(int64_t value, int bits);

/* numerator * 2^bits / denominator, to 30 significant bits, saturating at +-2^62. A zero
 * denominator saturates too, but 0 / 0 is 0. Neither operand is INT64_MIN. */
int64_t sv_ratio(int64_t numerator, int64_t denominator, int bits);

/* Rounded down. */
uint32_t sv_sqrt(uint64_t value);

/* Q24, within 3e-6. The logarithm of 0 is taken as 0. */
int32_t sv_log2(uint64_t value);

/* Q16: for products and ratios of energies, which span more than 64 bits. */
static inline int32_t sv_octaves(int64_t value) {
    return sv_log2((uint64_t)value) >> 8;
}

/* 2^power for a Q24 power, in Q`bits`, within 2e-6 of itself, saturating at INT32_MAX. */
int32_t sv_exp2(int32_t power, int bits);

/* atan2(y, x) in right angles, Q28, within 2e-6. */
int32_t sv_angle(int32_t y, int32_t x);

#endif
