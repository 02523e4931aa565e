/* The table's rules. Each is a weighted sum of features, which runs if the leads allow it. */
#ifndef SENSORVET_CHANNELS_ECG_RULES_H
#define SENSORVET_CHANNELS_ECG_RULES_H

#include "state.h"

/* Adds what the rule finds to the result. The rules run in order, after the features. */
void sv_ecg_run_rule(const sv_channels *state, sv_ecg *ecg, const sv_ecg_rule *rule);

#endif
