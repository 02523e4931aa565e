/* Finds the electrodes whose measurements the others cannot explain.
 *
 * For changes y, the residual is u = P y with P = I - B'B. An electrode with measurements S has
 * the energy u[S]' inv(P[S,S]) u[S], where inv(P[S,S]) = I + L'L. The table holds the basis B and
 * each electrode's leave-out factor L. A bad electrode raises its neighbours' energies too, so the
 * worst is removed, by subtracting its leave-out residual, and all are scored again. */
#ifndef SENSORVET_EIT_SEARCH_H
#define SENSORVET_EIT_SEARCH_H

#include "../../state.h"

#define SV_EIT_OCTAVE SV_ONE(16)
/* A logarithm above any energy's. */
#define SV_EIT_CLOSED_GATE SV_ONE(30)

/* The words of the LIMS section, each a logarithm. */
enum {
    SV_EIT_FRAME_LIMIT,     /* the score above which an electrode is bad */
    SV_EIT_WINDOW_LIMIT,    /* likewise, for an endless window */
    SV_EIT_DISPLACED_LIMIT, /* likewise, against the baseline */
    SV_EIT_DISPLACEMENT,    /* the least mean relative error that is a displacement */
    SV_EIT_QUIET,           /* the least noise level */
    SV_EIT_STILL,           /* likewise, against the baseline */
    SV_EIT_MISMATCH,        /* the share of a frame's power that counts as noise */
    SV_EIT_CROSSING,        /* the share of the evidence that names a partner */
    SV_EIT_HYSTERESIS,      /* the factor in favour of an electrode that was bad of late */
    SV_EIT_LIMITS
};

typedef struct {
    uint32_t removed;
    int32_t rest; /* logarithm of the mean square of u among the other electrodes */
} sv_eit_finding;

/* Searches the latest frame's changes since a reference. The `known` electrodes are removed at the
 * start, and others if their energy passes `gate`. Leaves the logarithm of each energy over its
 * usual one in `energies`, the changes in `residuals`, and their repair in `changes`. */
sv_eit_finding sv_eit_search(sv_eit *eit, const int32_t *since, int32_t gate, uint32_t known);

#endif
