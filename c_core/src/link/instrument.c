/* The two ring buffers, and the loop that serves the link and the detector from them. */
#include "../bytes.h"
#include "instrument_parts.h"
#include "sensorvet/bis.h"

/* A replay that the host has left alone gives the memory back. The samples are the only clock, so
 * that is after 1/64 of those in 1,000 s, which take about 16 s, and a few for a slow sensor. */
enum { TIMEOUTS_IN_1000_S = 64, TIMEOUT_EXTRA_SAMPLES = 2 };

sv_link *sv_instrument_init(sv_instrument *instrument, const sv_board *board, sv_store *store,
                            const sv_sensor *sensor) {
    sv_clear(instrument, sizeof *instrument);
    sv_link *link = &instrument->link;
    sv_link_init(link, board, store);
    instrument->sensor = sensor;
    instrument->status = SV_ERR_BUSY;
    if (sensor != NULL) {
        link->extension = sv_execute_for_instrument;
        link->extension_context = instrument;
    }
    return link;
}

bool sv_instrument_can_receive(const sv_instrument *instrument) {
    return (uint8_t)(instrument->rx_written - instrument->rx_read) < SV_INSTRUMENT_RX_BYTES;
}

void sv_instrument_receive(sv_instrument *instrument, uint8_t byte) {
    if (sv_instrument_can_receive(instrument)) {
        const uint8_t written = instrument->rx_written;
        instrument->rx[written % SV_INSTRUMENT_RX_BYTES] = byte;
        instrument->rx_written = (uint8_t)(written + 1);
    }
}

static int32_t *sample_at(const sv_sensor *sensor, uint32_t number) {
    return sensor->buffer + ((size_t)number & (sensor->capacity - 1)) * sensor->width;
}

int32_t *sv_instrument_next_sample(sv_instrument *instrument) {
    return sample_at(instrument->sensor, instrument->sampled);
}

void sv_instrument_push(sv_instrument *instrument) {
    instrument->sampled = instrument->sampled + 1;
}

bool sv_instrument_is_idle(const sv_instrument *instrument) {
    return instrument->rx_written == instrument->rx_read &&
           instrument->judged == sv_sampled(instrument);
}

static bool takes_kind(const sv_sensor *sensor, uint8_t kind) {
    return (sensor->kinds & SV_KIND_BIT(kind)) != 0;
}

static bool shares_work_memory(const sv_sensor *sensor) {
    return sensor->memory == NULL;
}

static sv_status start_detector(sv_instrument *instrument, uint8_t kind) {
    const sv_sensor *sensor = instrument->sensor;
    if (!takes_kind(sensor, kind)) {
        return SV_ERR_NO_TABLE;
    }
    int32_t *memory = sensor->memory;
    size_t words = sensor->memory_size / SV_WORD_SIZE;
    if (shares_work_memory(sensor)) {
        memory = instrument->link.board->work;
        words = instrument->link.board->work_size / SV_WORD_SIZE;
    }
    size_t state_size = words * SV_WORD_SIZE;
    const sv_status status = sv_start_stored(&instrument->link, kind, &instrument->table,
                                             &instrument->runner, memory, &state_size);
    if (status != SV_OK) {
        return status;
    }
    const size_t state_words = sv_words_holding(state_size);
    instrument->kind = kind;
    instrument->state = memory;
    return sv_map_channels(instrument, memory + state_words, words - state_words);
}

/* Tries the preferred kind, and then each in turn. An earlier firmware may have stored a table of a
 * kind that this one leaves out. That is reported only if no other table is stored. */
static sv_status start_first_detector(sv_instrument *instrument) {
    sv_status passed_over = SV_ERR_NO_TABLE;
    for (uint8_t turn = 0; turn <= SV_STORE_KINDS; turn++) {
        const uint8_t kind = turn == 0 ? instrument->kind : turn;
        const sv_status status = start_detector(instrument, kind);
        if (status == SV_ERR_NO_TABLE) {
            continue;
        }
        if (sv_find_runner(instrument->link.board->runners, kind) != NULL) {
            return status;
        }
        passed_over = status;
    }
    return passed_over;
}

/* The results that are still logged are lost with the memory, and the host sees the gap.
 * SV_ERR_BUSY means that a detector is to be started as soon as the memory is free. */
static void stop_detector(sv_instrument *instrument) {
    instrument->runner = NULL;
    instrument->status = SV_ERR_BUSY;
    instrument->first_logged = instrument->results;
    instrument->log_capacity = 0;
    instrument->result_words = 0;
}

/* Whether the running table has moved or gone; or, if none runs, whether there may now be one. */
static bool store_has_changed(const sv_instrument *instrument) {
    const sv_store *store = instrument->link.store;
    if (instrument->runner != NULL) {
        return !sv_store_is_live(store, &instrument->table);
    }
    return sv_store_generation(store) != instrument->generation;
}

/* Stops the detector if the latest request has replaced its table or overwritten its state. */
static void follow_link(sv_instrument *instrument) {
    sv_link *link = &instrument->link;
    const bool has_new_table = takes_kind(instrument->sensor, link->activated_kind);
    const bool lost_state = link->used_work && shares_work_memory(instrument->sensor);
    if (has_new_table) {
        instrument->kind = link->activated_kind;
    }
    if (link->used_work) {
        instrument->replayed_at = sv_sampled(instrument);
    }
    if (has_new_table || lost_state || store_has_changed(instrument)) {
        stop_detector(instrument);
    }
    link->used_work = false;
    link->activated_kind = SV_KIND_NONE;
}

static bool replay_has_timed_out(const sv_instrument *instrument) {
    const uint32_t timeout_samples =
        instrument->sensor->rate_millihertz / TIMEOUTS_IN_1000_S + TIMEOUT_EXTRA_SAMPLES;
    return sv_sampled(instrument) - instrument->replayed_at > timeout_samples;
}

/* Starts a stopped detector again, unless a replay has its memory. */
static void resume_detector(sv_instrument *instrument) {
    sv_link *link = &instrument->link;
    if (link->runner != NULL && shares_work_memory(instrument->sensor)) {
        if (!replay_has_timed_out(instrument)) {
            return;
        }
        link->runner = NULL;
    }
    if (instrument->status == SV_ERR_BUSY) {
        instrument->generation = sv_store_generation(link->store);
        instrument->status = start_first_detector(instrument);
        if (instrument->status != SV_OK) {
            instrument->runner = NULL;
        }
    }
}

/* Fills the block from the next sample. False if there is nothing to judge. */
static bool take_sample(sv_instrument *instrument) {
    const sv_sensor *sensor = instrument->sensor;
    const uint32_t number = instrument->judged++;
    sv_fill_block(instrument, sample_at(sensor, number));
    /* Checked after the copy, since the interrupt may have overwritten the sample meanwhile. */
    const uint32_t sampled = sv_sampled(instrument);
    if (sampled - number < sensor->capacity) {
        return true;
    }
    /* Going on from the oldest sample would only fall behind again. */
    instrument->judged = sampled - (uint32_t)(sensor->capacity / 2);
    /* A stream must learn of the gap, but each sweep stands alone. */
    if (instrument->kind == SV_KIND_BIS) {
        return false;
    }
    sv_fill_block(instrument, NULL);
    return true;
}

static void judge_block(sv_instrument *instrument) {
    const sv_sensor *sensor = instrument->sensor;
    /* The first result may take all the room. The log then has what it left. */
    const size_t room = instrument->result_words != 0 ? instrument->result_words : instrument->room;
    sv_output output = {sv_result_place(instrument), room, 0};
    instrument->status = instrument->runner->run(instrument->state, instrument->block,
                                                 instrument->block_count, &output);
    if (instrument->status == SV_OK && output.count != 0) {
        sv_log_result(instrument, output.count);
        if (sensor->on_result != NULL) {
            sensor->on_result(instrument->link.board->context, instrument->kind, output.words,
                              output.count);
        }
    }
}

/* Stops at the end of a frame, so that the store is looked at after each request. Bytes that arrive
 * meanwhile wait for the next call, so that a flood cannot starve the detector. */
static void serve_link(sv_instrument *instrument) {
    const uint8_t written = instrument->rx_written;
    while (instrument->rx_read != written) {
        const uint8_t read = instrument->rx_read;
        const uint8_t byte = instrument->rx[read % SV_INSTRUMENT_RX_BYTES];
        instrument->rx_read = (uint8_t)(read + 1);
        sv_link_receive(&instrument->link, byte);
        if (byte == 0) {
            return;
        }
    }
}

sv_status sv_instrument_poll(sv_instrument *instrument) {
    serve_link(instrument);
    if (instrument->sensor == NULL) {
        return SV_ERR_NO_SENSOR;
    }
    /* Before the detector can read pages that an update has reused, or state that is lost. */
    follow_link(instrument);
    resume_detector(instrument);
    const uint32_t sampled = sv_sampled(instrument);
    if (instrument->runner == NULL) {
        instrument->judged = sampled;
    } else if (instrument->judged != sampled && take_sample(instrument)) {
        judge_block(instrument);
    }
    return instrument->status;
}
