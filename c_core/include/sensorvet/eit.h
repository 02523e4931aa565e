/* Finds the bad electrodes in a stream of EIT frames. docs/eit.md describes the methods. */
#ifndef SENSORVET_EIT_H
#define SENSORVET_EIT_H

#include "sensorvet/runner.h"
#include "sensorvet/sensors.h"

SV_BEGIN_DECLS

#define SV_KIND_EIT 2
#define SV_EIT_MAX_WINDOW 1024

typedef enum { SV_EIT_CLEAN, SV_EIT_INCONSISTENT, SV_EIT_DISPLACED, SV_EIT_STUCK } sv_eit_label;

typedef enum {
    SV_EIT_JUDGED = 0,
    SV_EIT_REFERENCE = 1, /* the frame became the reference */
    SV_EIT_MISSING = 2,
    SV_EIT_CLIPPED = 3,
    SV_EIT_REPEATED = 4
} sv_eit_reason;

typedef struct sv_eit sv_eit;

/* Validates the table, and lays a fresh detector in `memory`: see sv_runner's `start`. */
SV_MUST_USE sv_status sv_eit_open(sv_eit **eit, const sv_table *table, void *memory, size_t *size);

/* Voltages in a frame. */
size_t sv_eit_width(const sv_eit *eit);

/* Pools this many frames for a verdict; 0 means 1. */
SV_MUST_USE sv_status sv_eit_set_window(sv_eit *eit, int32_t frames);

/* Takes one frame of readings. True if it ended a window and `result` was written. */
SV_MUST_USE bool sv_eit_push(sv_eit *eit, const int32_t *frame, sv_sensor_result *result);

/* Ends the window early. False if it was empty. */
SV_MUST_USE bool sv_eit_flush(sv_eit *eit, sv_sensor_result *result);

/* The latest frame, with the measurements of bad electrodes estimated from the rest. Each estimate
 * builds on the last, and may wander by a few percent in hundreds of frames. The paper's method
 * estimates none. */
const int32_t *sv_eit_repaired(const sv_eit *eit);

extern const sv_runner sv_eit_runner;

SV_END_DECLS
#endif
