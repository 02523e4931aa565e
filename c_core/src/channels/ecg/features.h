/* The features of an ECG window: levels, which are base-2 logarithms in Q9, and Q12 correlations.
 * docs/channels-table.md lists them. */
#ifndef SENSORVET_CHANNELS_ECG_FEATURES_H
#define SENSORVET_CHANNELS_ECG_FEATURES_H

#include "state.h"

/* Does one of the SV_ECG_FEATURE_STEPS. They overwrite the ended window's covariances. */
void sv_ecg_feature_step(const sv_channels *state, sv_ecg *ecg, int32_t step);

#endif
