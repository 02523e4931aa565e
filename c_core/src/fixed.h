/* Fixed-point primitives. Qn means that the integer is the value times 2^n. */
#ifndef SENSORVET_FIXED_H
#define SENSORVET_FIXED_H

#include "integer.h"
#include "lookup.h"

/* These saturate at +-limit. */
SV_INLINE_IF_FAST int32_t sv_clamp32(int32_t value, int32_t limit);
int32_t sv_clamp64(int64_t value, int32_t limit);

/* Bits needed to write the magnitude of `value`, which is not INT64_MIN: 0 for 0. */
int sv_bit_length64(int64_t value);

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

/* Base 2 and Q16: for products and ratios of energies, which span more than 64 bits. */
static inline int32_t sv_log2_q16(int64_t value) {
    return sv_log2(value) >> (SV_CURVE_BITS - 16);
}

/* As sv_log2(). */
SV_INLINE_IF_FAST int32_t sv_word_log2(uint32_t value);

/* 2^power for a Q24 power, in Q`bits`, within 5e-6 of itself, saturating at INT32_MAX. */
SV_INLINE_IF_FAST int32_t sv_exp2(int32_t power, int bits);

/* numerator * 2^bits / denominator, to 14 significant bits, saturating at +-2^30: one 32-bit
 * division. Zeros are as in sv_ratio(). Neither operand is INT32_MIN. */
SV_INLINE_IF_FAST int32_t sv_quick_ratio(int32_t numerator, int32_t denominator, int bits);

/* atan2(y, x) in right angles, Q24, within 6e-5 of itself and 4e-6. */
SV_INLINE_IF_FAST int32_t sv_atan2(int32_t y, int32_t x);

#ifdef SV_BUILT_FOR_SPEED
#include "fixed_inline.h"
#endif

#endif
