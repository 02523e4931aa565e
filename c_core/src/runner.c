#include "sensorvet/runner.h"

const sv_runner *sv_find_runner(const sv_runner *const *runners, uint8_t kind) {
    while (*runners != NULL && (*runners)->kind != kind) {
        runners++;
    }
    return *runners;
}

void *sv_output_append(sv_output *output, size_t size) {
    const size_t count = size / sizeof(int32_t);
    if (count > output->capacity - output->count) {
        return NULL;
    }
    output->count += count;
    return output->words + output->count - count;
}
