/* The runner of every detector that takes a stream. A block is the window's length, 0 for the
 * table's own, and then any number of whole samples. An empty block ends the window early. */
#ifndef SENSORVET_STREAM_H
#define SENSORVET_STREAM_H

#include "sensorvet/runner.h"

/* The words of a block before its samples. */
enum { SV_STREAM_WINDOW_WORD, SV_STREAM_HEADER_WORDS };

typedef struct {
    size_t width;       /* words in a sample */
    size_t result_size; /* bytes */
    sv_status (*set_window)(void *state, int32_t length);
    /* `sample` is NULL to end the window. True if `result` was written. */
    bool (*step)(void *state, const int32_t *sample, void *result);
} sv_stream;

sv_status sv_stream_run(const sv_stream *stream, void *state, const int32_t *input, size_t count,
                        sv_output *output);

#endif
