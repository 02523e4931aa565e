/* Finds the bad ones among correlated channels, such as ECG leads. docs/channels.md describes the
 * methods. */
#ifndef SENSORVET_CHANNELS_H
#define SENSORVET_CHANNELS_H

#include "sensorvet/runner.h"
#include "sensorvet/sensors.h"

SV_BEGIN_DECLS

#define SV_KIND_CHANNELS 3
#define SV_CHANNELS_MIN_WINDOW 16
#define SV_CHANNELS_MAX_WINDOW 65536

typedef enum {
    SV_CHANNELS_CLEAN,
    SV_CHANNELS_INCONSISTENT,
    SV_CHANNELS_NOISY,
    SV_CHANNELS_SWING,
    SV_CHANNELS_CLIPPED,
    SV_CHANNELS_FLAT,
    SV_CHANNELS_MISSING
} sv_channels_label;

typedef enum { SV_CHANNELS_JUDGED = 0, SV_CHANNELS_TOO_SHORT = 1 } sv_channels_reason;

typedef struct {
    sv_sensor_result channels;
    uint32_t electrodes; /* bit n for the table's electrode n, which several channels share */
} sv_channels_result;

typedef struct sv_channels sv_channels;

/* Validates the table, and lays a fresh detector in `memory`: see sv_runner's `start`. */
SV_MUST_USE sv_status sv_channels_open(sv_channels **channels, const sv_table *table, void *memory,
                                       size_t *size);

/* The number of channels. */
size_t sv_channels_width(const sv_channels *channels);

/* Gives a verdict every so many samples; 0 means the table's own window. */
SV_MUST_USE sv_status sv_channels_set_window(sv_channels *channels, int32_t samples);

/* Takes one reading of each channel. True if it ended a window and `result` was written. */
SV_MUST_USE bool sv_channels_push(sv_channels *channels, const int32_t *sample,
                                  sv_channels_result *result);

/* Ends the window early. False if it was empty. */
SV_MUST_USE bool sv_channels_flush(sv_channels *channels, sv_channels_result *result);

extern const sv_runner sv_channels_runner;

SV_END_DECLS
#endif
