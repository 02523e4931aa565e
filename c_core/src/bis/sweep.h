/* A sweep as the steps of the detector see it: at a common scale, on a logarithmic axis. */
#ifndef SENSORVET_BIS_SWEEP_H
#define SENSORVET_BIS_SWEEP_H

#include "../fixed.h"
#include "sensorvet/bis.h"

/* Readings are scaled by a power of two to at most 2^24, whatever their level. */
#define SV_BIS_LEVEL_BITS 24
#define SV_BIS_FEATURE_BITS 20
#define SV_BIS_FEATURE_LIMIT (8 * SV_ONE(SV_BIS_FEATURE_BITS))

/* The words of the table's LIMS section. */
enum {
    SV_BIS_LIMIT_LOG2_SHORT_OHM, /* Q24 */
    SV_BIS_LIMIT_LOG2_OPEN_OHM,  /* Q24 */
    SV_BIS_LIMIT_DISPERSION,     /* Q20 */
    SV_BIS_LIMIT_ROUGHNESS,      /* Q20 */
    SV_BIS_LIMIT_LOG2_TOP_HZ,    /* Q24 */
    SV_BIS_LIMIT_MISFIT,         /* Q20 */
    SV_BIS_LIMITS
};

typedef struct {
    int32_t r;
    int32_t x;
} sv_point;

typedef struct {
    const sv_bis_sweep *raw;
    int32_t count;
    int shift;     /* from the caller's counts to scaled ones */
    int32_t level; /* the largest |R| or |X|, scaled */
    sv_point low;  /* the corners of the bounding box, scaled */
    sv_point high;
} sv_sweep;

bool sv_sweep_is_valid(const sv_bis_sweep *raw);

/* Takes the first `count` points, at least one. */
void sv_sweep_init(sv_sweep *sweep, const sv_bis_sweep *raw, int32_t count);

sv_point sv_sweep_point(const sv_sweep *sweep, int32_t index);

/* log2 of count * 10^exponent, Q24, within +-71. */
int32_t sv_log2_decimal(int32_t count, int32_t exponent);

static inline int32_t sv_log2_hz(const sv_bis_sweep *raw, int32_t index) {
    return sv_log2_decimal(raw->frequency[index], raw->frequency_exponent);
}

static inline int64_t sv_squared_norm(int32_t r, int32_t x) {
    return (int64_t)r * r + (int64_t)x * x;
}

/* numerator / denominator as a feature. */
static inline int32_t sv_feature_ratio(int64_t numerator, int64_t denominator) {
    return sv_clamp(sv_ratio(numerator, denominator, SV_BIS_FEATURE_BITS), SV_BIS_FEATURE_LIMIT);
}

#endif
