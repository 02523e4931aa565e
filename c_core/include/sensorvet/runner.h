/* Every detector behind one interface of 32-bit words, for the link and the host twin.
 * Firmware that calls a detector itself uses that detector's typed functions instead. */
#ifndef SENSORVET_RUNNER_H
#define SENSORVET_RUNNER_H

#include "sensorvet/table.h"

SV_BEGIN_DECLS

typedef struct {
    int32_t *words;
    size_t capacity;
    size_t count;
} sv_output;

typedef struct {
    uint8_t kind;
    /* Validates the table and lays fresh state in `state`, which is 8-byte aligned and `*size`
     * bytes long. Sets `*size` to the bytes needed, also when it returns SV_ERR_MEMORY. */
    sv_status (*start)(const sv_table *table, void *state, size_t *size);
    /* Consumes one block of input and appends its results to `output`. */
    sv_status (*run)(void *state, const int32_t *input, size_t count, sv_output *output);
} sv_runner;

/* All detectors, ending with NULL. Firmware that names its own list links only those. */
extern const sv_runner *const sv_all_runners[];

const sv_runner *sv_find_runner(const sv_runner *const *runners, uint8_t kind);

/* Room for `size` more bytes, a multiple of 4, at the end of the output; NULL if it is full. */
SV_MUST_USE void *sv_output_append(sv_output *output, size_t size);

/* Starts the table's detector in `work`, which is 8-byte aligned, and runs the table's known-answer
 * vectors if it has any. Leaves the state spent. */
SV_MUST_USE sv_status sv_self_test(const sv_runner *runner, const sv_table *table, void *work,
                                   size_t size);

SV_END_DECLS
#endif
