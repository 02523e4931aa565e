/* Curves sampled at x = 0, 1/128, ... 1, in Q24. */
#ifndef SENSORVET_LOOKUP_H
#define SENSORVET_LOOKUP_H

#include <stdint.h>

extern const int32_t sv_log2_curve[129]; /* log2(1 + x) */
extern const int32_t sv_exp2_curve[129]; /* 2^x */
extern const int32_t sv_atan_curve[129]; /* atan(x) in right angles */

#endif
