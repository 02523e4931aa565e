#include "stream.h"

/* The result is written in place, so its room is taken first, and given back if there is none. */
static sv_status step(const sv_stream *stream, void *state, const int32_t *sample,
                      sv_output *output) {
    const size_t before = output->count;
    void *result = sv_output_append(output, stream->result_size);
    if (result == NULL) {
        return SV_ERR_MEMORY;
    }
    if (!stream->step(state, sample, result)) {
        output->count = before;
    }
    return SV_OK;
}

sv_status sv_stream_run(const sv_stream *stream, void *state, const int32_t *input, size_t count,
                        sv_output *output) {
    if (count == 0) {
        return step(stream, state, NULL, output);
    }
    if ((count - SV_STREAM_HEADER_WORDS) % stream->width != 0) {
        return SV_ERR_INPUT;
    }
    sv_status status = stream->set_window(state, input[SV_STREAM_WINDOW_WORD]);
    for (size_t at = SV_STREAM_HEADER_WORDS; at < count && status == SV_OK; at += stream->width) {
        status = step(stream, state, input + at, output);
    }
    return status;
}
