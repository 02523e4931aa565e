/* What the fuzz targets share. */
#include "sensorvet/crc32.h"
#include "sensorvet/runner.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* A copy with the length and CRC put right, so that the fuzzer gets past them. Its size is exact,
 * so that the sanitizer sees any read beyond it. */
static inline uint8_t *sealed(const uint8_t *data, uint32_t size) {
    uint8_t *bytes = memcpy(malloc(size), data, size);
    memcpy(bytes + 8, &size, 4);
    const uint32_t crc = sv_crc32(bytes, size - 4);
    memcpy(bytes + size - 4, &crc, 4);
    return bytes;
}

/* A started detector in just the memory that it asks for, or NULL. */
static inline void *started(const sv_runner *runner, const sv_table *table) {
    uint64_t none;
    size_t size = 0;
    if (runner == NULL || runner->start(table, &none, &size) != SV_ERR_MEMORY) {
        return NULL;
    }
    void *state = malloc(size);
    if (runner->start(table, state, &size) != SV_OK) {
        free(state);
        return NULL;
    }
    return state;
}

/* Runs each block of a `test` section, whatever its answers. */
static inline void run_blocks(const sv_runner *runner, void *state, const uint8_t *data,
                              size_t size) {
    static int32_t words[2048];
    while (size >= 8) {
        uint32_t count = 0;
        memcpy(&count, data, 4);
        count = count < (size - 8) / 4 ? count : (uint32_t)(size - 8) / 4;
        int32_t *input = memcpy(malloc(4 * count + 1), data + 8, 4 * count);
        sv_output output = {words, sizeof words / sizeof *words, 0};
        runner->run(state, input, count, &output);
        free(input);
        data += 8 + 4 * count;
        size -= 8 + 4 * count;
    }
}
