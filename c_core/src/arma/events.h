/* What happens only now and then, kept out of the loop that every sample passes. */
#ifndef SENSORVET_ARMA_EVENTS_H
#define SENSORVET_ARMA_EVENTS_H

#include "state.h"

/* The sample that stands in for a reading that is missing or out of range. */
int32_t sv_arma_stand_in(sv_arma *arma, int32_t reading, const sv_arma_step *step);

/* Scores an error that passed the gate, and may change what the model remembers of the step. */
void sv_arma_examine(sv_arma *arma, sv_arma_step *step, int32_t error);

/* The step crossed the threshold of its phase. */
void sv_arma_turn(sv_arma *arma, const sv_arma_step *step);

void sv_arma_enter_phase(sv_arma *arma, bool high);
void sv_arma_set_gate(sv_arma *arma);
void sv_arma_end_tick(sv_arma *arma);
void sv_arma_end_segment(sv_arma *arma, sv_arma_result *result);

#endif
