/* What the detector calls of the adaptive method: limits that follow slow change, and the test for
 * a sudden change of gain. That method runs on a copy of the table's parameters, which these
 * functions rewrite. After each, the caller calls sv_arma_refresh_limits(). */
#ifndef SENSORVET_ARMA_ADAPTATION_H
#define SENSORVET_ARMA_ADAPTATION_H

#include "state.h"

/* Gives NULL once the memory has run out. */
sv_arma_adaptation *sv_arma_load_adaptation(sv_loader *loader, const sv_arma_parameters *trained);

void sv_arma_reset_adaptation(sv_arma *arma);

/* After each batch: tests the gain, and moves the cycle's thresholds. False if no limit changed. */
bool sv_arma_track_amplitude(sv_arma *arma);

/* After each segment, with its largest error and its causes: widens or narrows the error limits. */
void sv_arma_scale_limits(sv_arma *arma, int32_t largest, int32_t causes);

#endif
