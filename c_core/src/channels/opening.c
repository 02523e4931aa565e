/* Checking a channels table, and laying out the detector's memory. */
#include "methods.h"

enum { FEWEST_CHANNELS = 3, MOST_ELECTRODES = 4, LARGEST_SHIFT = 16 };

#define SHAPE_TAG SV_TAG('S', 'H', 'A', 'P')
#define LEADS_TAG SV_TAG('L', 'E', 'A', 'D')
#define CHANNELS_TAG SV_TAG('C', 'H', 'A', 'N')
#define PACE_TAG SV_TAG('P', 'A', 'C', 'E')

static bool has_section(const sv_loader *loader, uint32_t tag) {
    return sv_table_section(loader->table, tag).data != NULL;
}

static bool load_shape(sv_channels *state, sv_loader *loader) {
    const sv_word *shape =
        sv_load_words(loader, SHAPE_TAG, SV_SHAPE_WORDS, 0, SV_CHANNELS_MAX_WINDOW);
    if (loader->status != SV_OK ||
        !sv_require(loader, sv_within(shape[SV_SHAPE_WIDTH], FEWEST_CHANNELS, SV_MAX_SENSORS) &&
                                shape[SV_SHAPE_ELECTRODES] <= MOST_ELECTRODES &&
                                shape[SV_SHAPE_WINDOW] >= SV_CHANNELS_MIN_WINDOW &&
                                shape[SV_SHAPE_BANDS] <= LARGEST_SHIFT &&
                                shape[SV_SHAPE_BANDS + 1] <= LARGEST_SHIFT)) {
        return false;
    }
    *state = (sv_channels){
        .width = shape[SV_SHAPE_WIDTH], .shape = shape, .window = shape[SV_SHAPE_WINDOW]};
    state->leads =
        sv_load_words(loader, LEADS_TAG, shape[SV_SHAPE_ELECTRODES], INT32_MIN, INT32_MAX);
    state->limits =
        sv_load_words(loader, CHANNELS_TAG, state->width * SV_CHANNEL_WORDS, 0, INT32_MAX);
    for (int32_t i = 0; loader->status == SV_OK && i < state->width; i++) {
        sv_require(loader,
                   (uint32_t)sv_channel_limits(state, i)[SV_CHANNEL_SHIFT] <= LARGEST_SHIFT);
        state->needs_magnitudes |= sv_channel_limits(state, i)[SV_CHANNEL_NOISE] != 0;
    }
    return loader->status == SV_OK;
}

/* A table without the section uses all 16 bits, and judges in the call that ends a window. */
static bool load_pace(sv_channels *state, sv_loader *loader) {
    static const sv_word at_once[SV_PACE_WORDS] = {2, 0, 0};
    state->pace = at_once;
    state->peak = INT16_MAX;
    if (has_section(loader, PACE_TAG)) {
        state->pace = sv_load_words(loader, PACE_TAG, SV_PACE_WORDS, 0, INT16_MAX);
        state->peak = SV_BLOCK_PEAK;
        state->is_paced = true;
    }
    return loader->status == SV_OK &&
           sv_require(loader, sv_within(state->pace[SV_PACE_BLOCK], 2, SV_LARGEST_BLOCK) &&
                                  (state->pace[SV_PACE_BLOCK] & 1) == 0);
}

/* A table with no method only screens each channel. */
static void load_method(sv_channels *state, sv_loader *loader) {
    if (loader->table->method == SV_METHOD_PAPER) {
#ifndef SV_NO_CHANNELS_PAPER
        sv_load_channel_pairs(state, loader);
#endif
    } else if (has_section(loader, SV_ROWS_TAG)) {
#ifndef SV_NO_CHANNELS_CALIBRATED
        sv_load_calibrated(state, loader);
#endif
    } else if (has_section(loader, SV_ECG_TAG)) {
#ifndef SV_NO_CHANNELS_ECG
        sv_load_ecg(state, loader);
#endif
    } else {
        return;
    }
    if (state->method == NULL) {
        loader->status = SV_ERR_UNSUPPORTED;
    }
}

static void allocate_window(sv_window *window, sv_loader *loader, int32_t width) {
    window->channels = (sv_channel *)sv_allocate(loader, width, sizeof(sv_channel));
    window->sums = (int64_t *)sv_allocate(loader, width * (width + 1), sizeof(int64_t));
}

sv_status sv_channels_open(sv_channels **channels, const sv_table *table, void *memory,
                           size_t *size) {
    static const uint32_t known[] = {
        SHAPE_TAG,         LEADS_TAG,     CHANNELS_TAG,    PACE_TAG,        SV_ROWS_TAG,
        SV_DIRECTIONS_TAG, SV_LEVELS_TAG, SV_POWERS_TAG,   SV_CRITICAL_TAG, SV_ECG_TAG,
        SV_DERIVED_TAG,    SV_RULES_TAG,  SV_FEATURES_TAG, SV_WEIGHTS_TAG,  0};
    sv_loader loader = sv_loader_begin(table, SV_KIND_CHANNELS, known, memory, *size);
    sv_channels fresh;
    if (!load_shape(&fresh, &loader) || !load_pace(&fresh, &loader)) {
        return loader.status;
    }
    *channels = (sv_channels *)sv_allocate(&loader, 1, sizeof fresh);
    fresh.result = (sv_channels_result *)sv_allocate(&loader, 1, sizeof(sv_channels_result));
    fresh.block = (sv_halfword *)sv_allocate(
        &loader, SV_BANDS * fresh.width * fresh.pace[SV_PACE_BLOCK], sizeof(sv_halfword));
    allocate_window(&fresh.open, &loader, fresh.width);
    fresh.ended = fresh.open;
    if (fresh.pace[SV_PACE_DELAY] != 0) {
        allocate_window(&fresh.ended, &loader, fresh.width);
    }
    load_method(&fresh, &loader);
    const sv_status status = sv_loader_finish(&loader, size);
    if (status == SV_OK) {
        fresh.size = *size;
        **channels = fresh;
    }
    return status;
}

void sv_channels_reset(sv_channels *channels) {
    uint8_t *memory = (uint8_t *)channels;
    for (size_t at = sizeof *channels; at < channels->size; at++) {
        memory[at] = 0;
    }
    channels->open.present = 0;
    channels->open.length = channels->filled = channels->due = channels->pause = 0;
}
