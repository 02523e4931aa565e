/* Finds the bad electrodes in a stream of EIT frames. docs/eit.md describes the methods.
 *
 * Open a table, then give each frame to sv_eit_update(). A result's `scores` are Q8, one for each
 * electrode from 0, and an electrode is bad above SV_SCORE_LIMIT. */
#ifndef SENSORVET_EIT_H
#define SENSORVET_EIT_H

#include "sensorvet/runner.h"
#include "sensorvet/sensors.h"

SV_BEGIN_DECLS

/* Generated from schema/eit.toml: KIND MAX_WINDOW label reason */
/* clang-format off */
#define SV_KIND_EIT 2
/* The most frames that one verdict may pool. */
#define SV_EIT_MAX_WINDOW 1024

/* A result's `label`: what is wrong with its `worst` electrode. A higher one is graver. */
typedef enum {
    SV_EIT_CLEAN = 0,
    SV_EIT_INCONSISTENT = 1, /* the other electrodes do not explain its voltages or changes */
    SV_EIT_DISPLACED = 2,    /* it has drifted to wrong voltages, or settled at them */
    SV_EIT_STUCK = 3,        /* it repeats its previous readings exactly */
    SV_EIT_OPEN = 4,         /* its voltages are impossible for an electrode in contact */
    SV_EIT_SWAPPED = 5       /* the cables of the two electrodes with the top score are exchanged */
} sv_eit_label;

/* A result's `reason`, when its verdict is SV_VERDICT_UNKNOWN. */
typedef enum {
    SV_EIT_JUDGED = 0,
    SV_EIT_REFERENCE = 1, /* the detector learned from the frame, or took it as its reference */
    SV_EIT_MISSING = 2,   /* a reading is SV_MISSING */
    SV_EIT_CLIPPED = 3,   /* a reading is at or beyond +-SV_FULL_SCALE */
    SV_EIT_REPEATED = 4,  /* the frame equals the one before */
    SV_EIT_NO_SIGNAL = 5  /* too many voltages are impossible to tell which electrodes are bad */
} sv_eit_reason;
/* clang-format on */
/* End of generated text. */

typedef struct sv_eit sv_eit;

/* Validates a table, and sets up a detector for it.
 *
 * eit     receives the detector, which lies inside `memory`
 * table   an open table; its bytes must stay in place while the detector is used
 * memory  8-byte aligned; `sensorvet info TABLE` prints how much is needed
 * size    in: the bytes at `memory`; out: the bytes needed, after SV_ERR_MEMORY too
 *
 * Returns SV_OK, or
 * SV_ERR_UNSUPPORTED  the table is of another kind, or this build leaves its method out
 * SV_ERR_MALFORMED    a section is absent, of the wrong size, or out of range
 * SV_ERR_OVERFLOW     a matrix could overflow a 32-bit sum
 * SV_ERR_ALIGNMENT    `memory` is not aligned
 * SV_ERR_MEMORY       `memory` is too small */
SV_MUST_USE sv_status sv_eit_open(sv_eit **eit, const sv_table *table, void *memory, size_t *size);

/* Returns the number of voltages in a frame. */
size_t sv_eit_width(const sv_eit *eit);

/* Pools `frames` frames for each verdict; 0 means 1. Returns SV_ERR_INPUT if that is negative or
 * above SV_EIT_MAX_WINDOW. */
SV_MUST_USE sv_status sv_eit_set_window(sv_eit *eit, int32_t frames);

/* Takes one frame.
 *
 * frame   sv_eit_width() integer voltages within +-SV_FULL_SCALE, in the order of
 *         docs/eit-input.md. Pass SV_MISSING for one that was not measured.
 * result  written if the frame ends a window
 *
 * Returns true if `result` was written. */
SV_MUST_USE bool sv_eit_update(sv_eit *eit, const int32_t *frame, sv_sensor_result *result);

/* Another name for sv_eit_update(). */
SV_MUST_USE bool sv_eit_push(sv_eit *eit, const int32_t *frame, sv_sensor_result *result);

/* Ends the window early, and writes `result`. Returns false if the window was empty. */
SV_MUST_USE bool sv_eit_flush(sv_eit *eit, sv_sensor_result *result);

/* Forgets all frames, as if the table had just been opened. Keeps the window's length. */
void sv_eit_reset(sv_eit *eit);

/* Returns the latest frame, with the measurements of bad electrodes estimated from the rest. It is
 * valid until the next update. The estimates need an earlier frame in which the electrode was
 * sound. The paper's method estimates none. */
const int32_t *sv_eit_repaired(const sv_eit *eit);

extern const sv_runner sv_eit_runner;

SV_END_DECLS
#endif
