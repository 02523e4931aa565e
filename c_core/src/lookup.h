/* Rising curves, sampled at equal steps of x from 0 to 1. */
#ifndef SENSORVET_LOOKUP_H
#define SENSORVET_LOOKUP_H

#include "cpu.h"

/* Generated from schema/curves.toml: CURVE_BITS CURVE_STEP_BITS CURVE_FRACTION_BITS */
/* clang-format off */
/* The fraction bits of a sample, and so of logarithms, powers and angles. */
#define SV_CURVE_BITS 24
/* A curve has 2^this steps from 0 to 1. */
#define SV_CURVE_STEP_BITS 7
/* Of a position within a step. A step rises by under 2^18, so their product fits 32 bits. */
#define SV_CURVE_FRACTION_BITS 14
/* clang-format on */
/* End of generated text. */

#define SV_CURVE_SAMPLES ((1 << SV_CURVE_STEP_BITS) + 1)

extern const int32_t sv_log2_curve[SV_CURVE_SAMPLES]; /* log2(1 + x) */
extern const int32_t sv_exp2_curve[SV_CURVE_SAMPLES]; /* 2^x */
extern const int32_t sv_atan_curve[SV_CURVE_SAMPLES]; /* atan(x) in right angles */

/* y[n] + (y[n + 1] - y[n]) * fraction, where `x`, in Q32, lies that fraction into step n. */
SV_ALWAYS_INLINE int32_t sv_interpolate(const int32_t *curve, uint32_t x) {
    const int32_t *y = curve + (x >> (32 - SV_CURVE_STEP_BITS));
    const uint32_t fraction = x << SV_CURVE_STEP_BITS >> (32 - SV_CURVE_FRACTION_BITS);
    const uint32_t rise = (uint32_t)(y[1] - y[0]);
    return y[0] + (int32_t)(rise * fraction >> SV_CURVE_FRACTION_BITS);
}

#endif
