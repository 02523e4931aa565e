/* The state of the method whose noise levels are fixed in the table. Energies, levels and scores
 * are logarithms here: see SV_EIT_FIXED_OCTAVE. */
#ifndef SENSORVET_EIT_FIXED_NOISE_STATE_H
#define SENSORVET_EIT_FIXED_NOISE_STATE_H

#include "../../leave_out.h"
#include "schema.h"

typedef struct {
    const sv_eit_fixed_limits *limits;
    const sv_word *usual; /* each electrode's energy over the noise level */
    sv_eit_leave_out leave_out;

    /* From frame to frame. */
    int32_t *reference;        /* voltages that follow the last few frames */
    int32_t *hysteresis;       /* in favour of each electrode that was removed of late */
    int32_t *displaced_scores; /* of those in `displaced` */
    uint32_t displaced;
    int32_t level; /* of the noise */
    bool has_level;
    bool untried; /* the table's reference has not met a frame yet */

    /* Of the latest search. */
    int32_t *changes;        /* y, repaired as electrodes are removed */
    int32_t *residuals;      /* u */
    sv_halfword *narrow;     /* u in 16 bits, and the narrow vectors on the way to it */
    sv_halfword *picked;     /* scratch for one electrode's narrow vectors */
    int32_t *projections;    /* L u[S] for each electrode */
    int32_t *energies;       /* each electrode's over its usual one */
    int32_t *first_energies; /* before any electrode was removed */
    uint8_t *owners;         /* 1 + the electrode that first removed each measurement, or 0 */
    /* One wide vector serves these in turn. */
    union {
        int32_t *sums;       /* of a matrix product, during a search */
        int32_t *unrepaired; /* y as it was, after a search that removed an electrode */
        int32_t *estimates;  /* the voltages of the repaired frame */
    } scratch;
} sv_eit_fixed_noise;

static inline sv_eit_fixed_noise *sv_eit_fixed_noise_of(const sv_eit *eit) {
    return (sv_eit_fixed_noise *)eit->method_state;
}

#endif
