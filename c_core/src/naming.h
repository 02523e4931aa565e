/* From the scores of several sensors to a verdict. */
#ifndef SENSORVET_NAMING_H
#define SENSORVET_NAMING_H

#include "fixed.h"
#include "sensorvet/sensors.h"

#define SV_HIGHEST_SCORE SV_ONE(20)

static inline uint32_t sv_bit(int32_t sensor) {
    return UINT32_C(1) << sensor;
}

static inline bool sv_has(uint32_t sensors, int32_t sensor) {
    return (sensors >> sensor & 1U) != 0;
}

/* 2^octaves in Q8, for Q16 octaves, up to SV_HIGHEST_SCORE. */
int32_t sv_score_of(int32_t octaves);

/* The lower of the middle two, if the count is even. */
int32_t sv_median(const int32_t *values, int32_t count);

/* Sets all but the length, the F ratio and the scores. A bad sensor outweighs `reason`, and gets
 * label 1. */
void sv_name_sensors(sv_sensor_result *result, int32_t reason);

/* One-way analysis of variance, then Fisher's least significant difference. Row i of `errors`, its
 * diagonal left out, is sensor i's treatment, with values from 0 to 2^62. `limits` holds the
 * critical F and t, Q8, up to 2^16. If F is significant, a sensor is bad whose mean lies more than
 * the LSD beyond the median one, on the side of `sign`. Sets the scores, and returns F in Q8. */
int32_t sv_anova(const int64_t *errors, int32_t sensors, const int32_t *limits, int32_t sign,
                 int32_t *scores);

#endif
