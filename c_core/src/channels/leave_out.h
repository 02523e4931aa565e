/* The tests that predict each channel from the others. A row k of weights within +-2^14 turns a
 * sample x into a leave-out residual k x, whose mean square follows from the covariances. */
#ifndef SENSORVET_CHANNELS_LEAVE_OUT_H
#define SENSORVET_CHANNELS_LEAVE_OUT_H

#include "state.h"

/* The words of a source in the LEVL section. */
enum { SV_SOURCE_SCALE, SV_SOURCE_LIMIT, SV_SOURCE_WORDS };

/* The default method. A source of error is a channel or an electrode, and moves the samples in one
 * direction a. Its row is k = P a for the inverse P of the calibration's covariance. The source
 * that explains most is removed from the other rows, and all are scored again. */
void sv_find_sources(const sv_channels *state, int32_t band, int32_t *scores);

/* The paper's method: the error of estimating each channel without each other one. */
void sv_compare_pairs(const sv_channels *state, sv_sensor_result *result);

#endif
