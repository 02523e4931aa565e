/* The two loops over the directions, which take a third of a frame's time. Each is there in a plain
 * form, which SV_PORTABLE selects, and in a tuned one with the same bits. */
#ifndef SENSORVET_EIT_LOOPS_H
#define SENSORVET_EIT_LOOPS_H

#include "state.h"

typedef struct {
    int32_t along;  /* sum(weighted * values) */
    int32_t square; /* sum(weighted * pattern) */
} sv_eit_products;

/* weighted = weights * pattern / 2^SV_EIT_FIT_SHIFT, rounded
 *
 * A weight is under 2^11, so a weighted element is under 2^8, and neither sum reaches 2^31. The
 * vectors are padded, and the weight of their padding is 0. */
sv_eit_products sv_eit_weighted_products(const sv_halfword *pattern, const sv_halfword *weights,
                                         const sv_halfword *values, int32_t count);

/* The factors have SV_EIT_DIRECTION_BITS. */
typedef struct {
    int16_t kept;
    int16_t gain;
    int bits;
} sv_eit_mixture;

/* target = kept * target + gain * source, rounded, and saturating at +-2^bits */
void sv_eit_mix(sv_halfword *target, const sv_halfword *source, int32_t count,
                const sv_eit_mixture *mixture);

#endif
