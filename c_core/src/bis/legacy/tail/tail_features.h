/* The shape of the sweep's high-frequency end, which tells the types of error apart. */
#ifndef SENSORVET_BIS_TAIL_FEATURES_H
#define SENSORVET_BIS_TAIL_FEATURES_H

#include "../../sweep.h"

/* Writes the first four features, or returns why the sweep has none. */
sv_bis_reason sv_tail_features(const sv_sweep *sweep, int32_t log2_top_hz, int32_t *features);

#endif
