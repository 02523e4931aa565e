#include "stream.h"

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
    if ((count - 1) % stream->width != 0) {
        return SV_ERR_INPUT;
    }
    sv_status status = stream->set_window(state, input[0]);
    for (size_t at = 1; at < count && status == SV_OK; at += stream->width) {
        status = step(stream, state, input + at, output);
    }
    return status;
}
