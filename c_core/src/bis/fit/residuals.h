/* What the fit leaves of every point. */
#ifndef SENSORVET_BIS_FIT_RESIDUALS_H
#define SENSORVET_BIS_FIT_RESIDUALS_H

#include "model.h"

/* A jump is the difference between neighbouring residuals, and a bend that between neighbouring
 * jumps. All are Q15 shares of |Z|. */
typedef struct {
    int64_t energy;       /* the sum of the squared residuals */
    int32_t first;        /* the first point that is not polarised */
    int32_t worst_energy; /* the largest squared residual */
    int32_t worst_at;
    int32_t bends; /* their sum */
    int32_t sharpest_bend;
    sv_point jump;        /* the largest */
    int32_t jump_energy;  /* its square */
    int32_t jump_at;      /* the point after it */
    sv_point jump_before; /* its neighbours; 0 where there is none */
    sv_point jump_after;
} sv_fit_summary;

/* Of the points from `log2_first_hz` up. */
void sv_fit_summarize(const sv_fit_model *model, const sv_sweep *sweep, int32_t log2_first_hz,
                      sv_fit_summary *seen);

/* SV_BIS_OUTLIER if a neighbour undoes the largest jump, SV_BIS_STEP if it stands alone, and
 * SV_BIS_SECOND_ARC if it is part of a curve. `place` takes the outlier, or the point after the
 * jump. */
sv_bis_reason sv_fit_shape_of_jump(const sv_fit_summary *seen, int32_t *place);

#endif
