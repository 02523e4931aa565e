/* From the scores of several sensors to a verdict. */
#ifndef SENSORVET_SCORES_H
#define SENSORVET_SCORES_H

#include "fixed.h"
#include "sensorvet/sensors.h"

/* Generated from schema/sensors.toml: SCORE_BITS SCORE_OCTAVES HIGHEST_SCORE */
/* clang-format off */
#define SV_SCORE_BITS 8
#define SV_SCORE_OCTAVES 12
/* Scores saturate here. */
#define SV_HIGHEST_SCORE (INT32_C(1) << 20) /* 2^(SCORE_BITS + SCORE_OCTAVES) */
/* clang-format on */
/* End of generated text. */

static inline uint32_t sv_bit(int32_t sensor) {
    return UINT32_C(1) << sensor;
}

static inline bool sv_has_bit(uint32_t sensors, int32_t sensor) {
    return (sensors >> sensor & 1U) != 0;
}

/* 2^power in Q8, for a Q16 power, up to SV_HIGHEST_SCORE. */
int32_t sv_score_from_log2(int32_t power);

/* The lower of the middle two, if the count is even. */
int32_t sv_median(const int32_t *values, int32_t count);

/* Sets all but the length, the F ratio and the scores. A bad sensor outweighs `reason`. The label
 * is 0 for ok, -1 for unknown, and for a fault 1, which the caller may make more exact. */
void sv_set_verdict(sv_sensor_result *result, int32_t reason);

#endif
