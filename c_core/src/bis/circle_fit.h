/* The Cole model, fitted without iteration as a circle in the impedance plane. It knows no delay,
 * and serves the methods `paper` and `tail`. */
#ifndef SENSORVET_BIS_CIRCLE_FIT_H
#define SENSORVET_BIS_CIRCLE_FIT_H

#include "sweep.h"

typedef struct {
    sv_cole cole;
    int32_t cosine; /* Q28: of alpha right angles */
    int32_t sine;
} sv_circle_arc;

/* False if the points form no Cole arc. */
SV_MUST_USE bool sv_circle_fit(const sv_sweep *sweep, sv_circle_arc *arc);

/* The model's impedance, scaled as the sweep is, and limited to 25 bits. */
void sv_circle_at(const sv_circle_arc *arc, int32_t log2_hz, sv_point *z);

#endif
