/* Validates one channel against its own one-step prediction. docs/arma.md describes the methods. */
#ifndef SENSORVET_ARMA_H
#define SENSORVET_ARMA_H

#include "sensorvet/runner.h"

SV_BEGIN_DECLS

#define SV_KIND_ARMA 4
#define SV_ARMA_MAX_ORDER 20
#define SV_ARMA_MIN_SEGMENT 16
#define SV_ARMA_MAX_SEGMENT 1048576

typedef enum { SV_ARMA_GOOD, SV_ARMA_MEDIUM, SV_ARMA_WARNING, SV_ARMA_STOP } sv_arma_label;

/* The first three are at least a warning, and the others a stop. */
typedef enum {
    SV_ARMA_SPIKE = 1,
    SV_ARMA_NOISE = 2,
    SV_ARMA_CYCLE = 4,
    SV_ARMA_STUCK = 8,
    SV_ARMA_RANGE = 16,
    SV_ARMA_MISSING = 32
} sv_arma_cause;

typedef struct {
    int32_t verdict;        /* sv_verdict: a warning or a stop is a fault */
    int32_t label;          /* sv_arma_label */
    int32_t causes;         /* sv_arma_cause bits */
    int32_t length;         /* samples in the segment */
    int32_t max_error;      /* Q16, in peaks of the training signal */
    int32_t max_error_at;   /* from the start of the segment */
    int32_t rms_error;      /* Q16, likewise */
    int32_t alarms;         /* samples whose error reached the warning band */
    int32_t strides;        /* that ended in the segment */
    int32_t stride_samples; /* their total length, saturating */
} sv_arma_result;

typedef struct sv_arma sv_arma;

/* Validates the table, and lays a fresh detector in `memory`: see sv_runner's `start`. */
SV_MUST_USE sv_status sv_arma_open(sv_arma **arma, const sv_table *table, void *memory,
                                   size_t *size);

/* Gives a verdict every so many samples; 0 means the table's own segment. */
SV_MUST_USE sv_status sv_arma_set_segment(sv_arma *arma, int32_t samples);

/* Takes readings until they or the segment end, and sets `*count` to the number taken. True if the
 * segment ended and `result` was written. */
SV_MUST_USE bool sv_arma_push(sv_arma *arma, const int32_t *readings, size_t *count,
                              sv_arma_result *result);

/* Ends the segment early. False if it was empty. */
SV_MUST_USE bool sv_arma_flush(sv_arma *arma, sv_arma_result *result);

extern const sv_runner sv_arma_runner;

SV_END_DECLS
#endif
