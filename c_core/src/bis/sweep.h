/* A sweep as the steps of the detector see it: at a common scale, on a logarithmic axis. */
#ifndef SENSORVET_BIS_SWEEP_H
#define SENSORVET_BIS_SWEEP_H

#include "schema.h"

/* A complex number, such as the impedance r + j x. */
typedef struct {
    int32_t r;
    int32_t x;
} sv_point;

typedef struct {
    int32_t low;
    int32_t high;
} sv_sweep_range;

typedef struct {
    const sv_bis_sweep *raw;
    int32_t count;
    int32_t stride; /* between sampled points: 2^stride_bits */
    int stride_bits;
    int room;             /* spare bits above the largest reading */
    int32_t log2_unit_hz; /* Q24: of one count of frequency */
    int32_t level;        /* the largest |R| or |X|, scaled */
    sv_sweep_range r;     /* scaled */
    sv_sweep_range x;
} sv_sweep;

/* Z = Rinf + (R0 - Rinf) / (1 + (j f / fc)^alpha). */
typedef struct {
    int32_t r0; /* scaled as the sweep is, within +-2^28 */
    int32_t rinf;
    int32_t log2_fc_hz; /* Q24 */
    int32_t alpha;      /* Q24 */
} sv_cole;

bool sv_sweep_is_valid(const sv_bis_sweep *raw);

/* Takes the first `count` points, at least one. Tells of a missing or saturated reading. */
sv_bis_reason sv_sweep_init(sv_sweep *sweep, const sv_bis_sweep *raw, int32_t count);

/* Writes the parameters in the caller's units. */
void sv_sweep_report_cole(const sv_sweep *sweep, const sv_cole *cole, sv_bis_cole *report);

/* From the caller's counts to scaled ones, as a power of two. */
static inline int sv_sweep_shift(const sv_sweep *sweep) {
    return sweep->room - (31 - SV_BIS_LEVEL_BITS);
}

static inline int32_t sv_sweep_scaled(const sv_sweep *sweep, int32_t reading) {
    return (int32_t)((uint32_t)reading << sweep->room) >> (31 - SV_BIS_LEVEL_BITS);
}

static inline int32_t sv_sweep_span(const sv_sweep_range *range) {
    return range->high - range->low;
}

/* One point's readings, scaled. */
SV_INLINE_IF_FAST int32_t sv_sweep_r(const sv_sweep *sweep, int32_t index);
SV_INLINE_IF_FAST int32_t sv_sweep_x(const sv_sweep *sweep, int32_t index);

/* log2 of count * 10^exponent, Q24, within +-71. */
int32_t sv_log2_decimal(int32_t count, int32_t exponent);

/* Of one point's frequency, Q24. */
SV_INLINE_IF_FAST int32_t sv_log2_hz(const sv_sweep *sweep, int32_t index);

/* |Z|^2 = (r^2 + x^2) / 2^24, less up to 4, for r and x within +-2^25. */
SV_INLINE_IF_FAST int32_t sv_power(int32_t r, int32_t x);

/* As sv_clamp_bits(), in less code at each call. */
SV_INLINE_IF_FAST int32_t sv_bis_clamp_bits(int32_t value, int bits);

#ifdef SV_BUILT_FOR_SPEED
#include "sweep_inline.h"
#endif

#endif
