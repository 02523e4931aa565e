/* Cole tissue behind a delay:
 *     Z = (Rinf + (R0 - Rinf) / (1 + (j f / fc)^alpha)) exp(-j phase f / top).
 * Each point is divided by its own |Z|, so that 16-bit products suffice at any level. */
#ifndef SENSORVET_BIS_FIT_MODEL_H
#define SENSORVET_BIS_FIT_MODEL_H

#include "../sweep.h"
#include "schema.h"

typedef struct {
    int32_t parameters[SV_FIT_PARAMETERS];
    int32_t log2_top_hz; /* Q24 */
    /* sv_fit_prepare() derives the rest. */
    int32_t rinf;
    int32_t spread;      /* R0 - Rinf */
    int32_t alpha;       /* Q15 */
    sv_point j_to_alpha; /* Q15: the cosine and sine of alpha right angles */
} sv_fit_model;

/* A reading, or the mean of several, scaled as the sweep is. */
typedef struct {
    int32_t log2_hz; /* Q24, and not above the top frequency */
    sv_point z;
} sv_fit_point;

void sv_fit_read_point(const sv_sweep *sweep, int32_t index, sv_fit_point *point);

/* Call after any change to the parameters. */
void sv_fit_prepare(sv_fit_model *model);

/* Writes what is left of one point once the delay and the tissue are taken out, as a Q15 share
 * of |Z| within SV_FIT_RESIDUAL_BITS.
 *
 * `derivatives`, unless NULL, takes the model's derivative by each parameter, over |Z|, in Q12 and
 * of a magnitude under 1.75. They are by the natural logarithms, by 4 alpha, and by the phase. */
void sv_fit_residual(const sv_fit_model *model, const sv_fit_point *point, sv_point *residual,
                     sv_point *derivatives);

/* The magnitude of two parts that are not negative, from 3% under to 1% over: the longer, or
 * 7/8 of it plus half the shorter. */
static inline int32_t sv_fit_magnitude(int32_t r, int32_t x) {
    const int32_t longer = sv_max(r, x);
    const int32_t shorter = r + x - longer;
    return longer + sv_max(0, (shorter >> 1) - (longer >> 3));
}

#endif
