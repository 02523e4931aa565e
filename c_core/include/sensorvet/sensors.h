/* The result of the detectors that tell which of several sensors are bad. */
#ifndef SENSORVET_SENSORS_H
#define SENSORVET_SENSORS_H

#include "sensorvet/status.h"

/* Generated from schema/sensors.toml: MAX_SENSORS SCORE_LIMIT sensor_result */
/* clang-format off */
#define SV_MAX_SENSORS 32
/* Scores are Q8, and a sensor is bad above this one. */
#define SV_SCORE_LIMIT 256

typedef struct {
    int32_t verdict;                /* sv_verdict */
    int32_t reason;                 /* the detector's own code, when the verdict is unknown */
    /* for sv_table_label(): what is wrong with the worst sensor; -1 unknown */
    int32_t label;
    int32_t length;                 /* frames or samples in the window */
    /* the bad sensor with the highest score, from 0; -1 if none is bad */
    int32_t worst;
    uint32_t bad;                   /* bit n for sensor n */
    int32_t f_ratio;                /* Q8: the paper's method only */
    int32_t scores[SV_MAX_SENSORS]; /* Q8: one for each sensor, from 0 */
} sv_sensor_result;
/* clang-format on */
/* End of generated text. */

#endif
