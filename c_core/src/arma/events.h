/* What happens only now and then, kept out of the loop that every sample passes. */
#ifndef SENSORVET_ARMA_EVENTS_H
#define SENSORVET_ARMA_EVENTS_H

#include "state.h"

/* Adds to a prediction of `step` the taps after the first SV_ARMA_MIN_TAPS. */
int32_t sv_arma_add_later_taps(const sv_arma *arma, const sv_word *step, int32_t sum);

/* Notes a reading that is missing or out of range, and gives the sample to use in its place. */
int32_t sv_arma_substitute(sv_arma *arma, int32_t reading, const sv_arma_step *step);

/* Scores an error above `fast_limit`, and may change what the model remembers of the step. */
void sv_arma_score_error(sv_arma *arma, sv_arma_step *step, int32_t error);

/* The step crossed the threshold that ends its phase of the cycle. */
void sv_arma_cross_threshold(sv_arma *arma, const sv_arma_step *step);

/* Copies the limits that every sample needs from the parameters, after they or the phase have
 * changed. */
void sv_arma_refresh_limits(sv_arma *arma);

void sv_arma_end_batch(sv_arma *arma);

/* Writes the segment's result, and begins the next segment. */
void sv_arma_end_segment(sv_arma *arma, sv_arma_result *result);

#endif
