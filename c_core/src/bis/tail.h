/* The default method's features: the shape of the sweep's high-frequency end. */
#ifndef SENSORVET_BIS_TAIL_H
#define SENSORVET_BIS_TAIL_H

#include "cole.h"

/* Heights and slopes are in units of the arc's height; slopes are per octave. */
enum {
    SV_TAIL_HEIGHT,   /* -X at the top frequency */
    SV_TAIL_X_SLOPE,  /* of -X there */
    SV_TAIL_R_SLOPE,  /* of R there */
    SV_TAIL_DISTANCE, /* octaves from the middle of the arc to the top frequency */
    SV_TAIL_MISFIT    /* mean distance from the Cole fit, in spans of R */
};

/* How many points it takes to reach the top frequency; those beyond it are not judged. */
int32_t sv_tail_points(const sv_bis_sweep *raw, int32_t log2_top_hz);

/* `cole` is NULL if the fit failed. */
sv_bis_reason sv_tail_features(const sv_sweep *sweep, const sv_cole *cole, int32_t log2_top_hz,
                               int32_t *features);

#endif
