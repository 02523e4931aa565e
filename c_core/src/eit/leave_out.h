/* What the two methods that leave out one electrode at a time share.
 *
 * For changes y with the precision P = I - B'B, the residual is u = P y. Estimating an electrode's
 * measurements S from all others errs by inv(P[S,S]) u[S], where inv(P[S,S]) = I + L'L. */
#ifndef SENSORVET_EIT_LEAVE_OUT_H
#define SENSORVET_EIT_LEAVE_OUT_H

#include "state.h"

typedef struct {
    uint8_t *cover;    /* how many electrodes of a set each measurement involves */
    int32_t *totals;   /* of each electrode's scores in the window */
    uint8_t *labels;   /* each electrode's gravest in the window */
    sv_matrix basis;   /* B */
    sv_matrix factors; /* a block L for each electrode */
} sv_eit_leave_out;

sv_eit_leave_out sv_eit_leave_out_load(const sv_eit *eit, sv_loader *loader);

/* Sets `cover` for a set of electrodes. */
void sv_eit_count_cover(const sv_eit *eit, uint32_t electrodes, uint8_t *cover);

/* How many of an electrode's measurements have a `cover` of 1. */
int32_t sv_eit_count_covered_once(const sv_eit *eit, const uint8_t *cover, int32_t electrode);

/* Scores each electrode by its total over `limit`, sets the verdict, and clears the window. */
void sv_eit_close_totals(const sv_eit *eit, const sv_eit_leave_out *leave_out, int32_t limit,
                         sv_sensor_result *result);

#endif
