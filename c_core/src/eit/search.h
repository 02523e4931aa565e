/* Finds the electrodes whose measurements the others cannot explain.
 *
 * For changes y, the residual is u = P y with P = I - B'B. An electrode with measurements S has
 * the energy u[S]' inv(P[S,S]) u[S], where inv(P[S,S]) = I + L'L. The table holds the basis B and
 * each electrode's lift L. A bad electrode raises its neighbours' energies too, so the worst is
 * removed, by subtracting its leave-out residual, and all are scored again. */
#ifndef SENSORVET_EIT_SEARCH_H
#define SENSORVET_EIT_SEARCH_H

#include "state.h"

#define SV_EIT_CLOSED_GATE SV_ONE(30)

typedef struct {
    uint32_t removed;
    int32_t rest; /* logarithm of the mean square of u among the other electrodes */
} sv_eit_finding;

/* Searches the latest frame's changes since a reference. The `known` electrodes are removed at the
 * start, and others if their energy passes `gate`. Leaves the logarithm of each energy over its
 * usual one in `energies`, the changes in `residuals`, and their repair in `changes`. */
sv_eit_finding sv_eit_search(sv_eit *eit, const int32_t *since, int32_t gate, uint32_t known);

#endif
