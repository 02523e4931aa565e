/* Curves sampled at x = 0, 1/256, ... 1, in Q28. */
#ifndef SENSORVET_LOOKUP_H
#define SENSORVET_LOOKUP_H

#include <stdint.h>

extern const uint32_t sv_log2_curve[257]; /* log2(1 + x) */
extern const uint32_t sv_exp2_curve[257]; /* 2^x */
extern const uint32_t sv_atan_curve[257]; /* atan(x) in right angles */

#endif
