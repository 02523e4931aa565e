/* What the files of the instrument share. */
#ifndef SENSORVET_INSTRUMENT_PARTS_H
#define SENSORVET_INSTRUMENT_PARTS_H

#include "commands.h"
#include "sensorvet/instrument.h"

/* channel_map.c */

/* Lays the channel map and the block for `instrument->table` in the `count` words at `memory`.
 * SV_ERR_INPUT if the table is for another sensor, and SV_ERR_MEMORY if they do not fit. */
SV_MUST_USE sv_status sv_map_channels(sv_instrument *instrument, int32_t *memory, size_t count);

/* Fills the block from a sample, in the table's order and scale. NULL gives missing readings. */
void sv_fill_block(const sv_instrument *instrument, const volatile int32_t *sample);

/* instrument_commands.c */

/* Counts a result of `count` words, at sv_result_place(), and logs it for the host. */
void sv_log_result(sv_instrument *instrument, size_t count);

/* The link's extension: SENSOR, SAMPLES, RESULTS and TABLE. */
SV_MUST_USE sv_status sv_execute_for_instrument(void *context, sv_request *request);

/* Where the detector writes its result: after the block. */
static inline int32_t *sv_result_place(const sv_instrument *instrument) {
    return instrument->block + instrument->block_count;
}

/* The count of samples. An 8-bit CPU can be interrupted in the middle of reading it. */
static inline uint32_t sv_sampled(const sv_instrument *instrument) {
    uint32_t count = instrument->sampled;
    const bool read_in_parts = sizeof(int) < sizeof count;
    while (read_in_parts && count != instrument->sampled) {
        count = instrument->sampled;
    }
    return count;
}

#endif
