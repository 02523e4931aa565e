/* Finds the electrodes whose measurements the others cannot explain.
 *
 * In the terms of leave_out.h, an electrode with measurements S has the energy
 *
 *     u[S]' inv(P[S,S]) u[S] = |u[S]|^2 + |L u[S]|^2
 *
 * A bad electrode raises its neighbours' energies too, so the worst is removed, by subtracting its
 * leave-out residual, and all are scored again. */
#ifndef SENSORVET_EIT_SEARCH_H
#define SENSORVET_EIT_SEARCH_H

#include "state.h"

typedef struct {
    uint32_t removed;
    int32_t rest; /* logarithm of the mean square of u among the other electrodes */
} sv_eit_removal;

/* Searches the latest frame's changes since some voltages. The `known` electrodes are removed at
 * the start, and others if their energy over its usual one passes `gate`. Sets `energies`,
 * `changes` and, if it removes any electrode, `scratch.unrepaired`. */
sv_eit_removal sv_eit_search(const sv_eit *eit, const int32_t *since, int32_t gate, uint32_t known);

#endif
