#include "method.h"

static sv_status start(const sv_table *table, void *state, size_t *size) {
    const size_t room = *size;
    *size = sizeof(sv_bis);
    return room < *size ? SV_ERR_MEMORY : sv_bis_open((sv_bis *)state, table);
}

static sv_status run(void *state, const int32_t *input, size_t count, sv_output *output) {
    /* A point is three words, and the header is fewer. */
    const size_t points = count / 3;
    if (count != SV_BIS_BLOCK_HEADER_WORDS + 3 * points || points > SV_BIS_MAX_POINTS) {
        return SV_ERR_INPUT;
    }
    const sv_bis *bis = (const sv_bis *)state;
    const size_t size = sv_bis_result_size(bis);
    sv_bis_result *result = (sv_bis_result *)sv_output_append(output, size);
    if (result == NULL) {
        return SV_ERR_MEMORY;
    }
    const sv_bis_block_header *header = (const sv_bis_block_header *)input;
    const int32_t *columns = input + SV_BIS_BLOCK_HEADER_WORDS;
    const sv_bis_sweep sweep = {
        .frequency = columns,
        .resistance = columns + points,
        .reactance = columns + 2 * points,
        .count = (int32_t)points,
        .frequency_exponent = header->frequency_exponent,
        .impedance_exponent = header->impedance_exponent,
    };
    return sv_bis_check_into(bis, &sweep, result, size);
}

const sv_runner sv_bis_runner = {SV_KIND_BIS, start, run};
