#include "window.h"

#include "inner_loops.h"
#include "method.h"

/* A reading that is missing or out of range labels its channel. A missing one repeats the one
 * before. */
static int32_t mended(const sv_channels *state, sv_channel *channel, int32_t reading) {
    if (reading == SV_MISSING || (reading == SV_CHANNELS_ABSENT && state->method->takes_absent)) {
        channel->label = SV_CHANNELS_MISSING;
        return channel->previous;
    }
    if (channel->label != SV_CHANNELS_MISSING) {
        channel->label = SV_CHANNELS_CLIPPED;
    }
    return reading < 0 ? -SV_FULL_SCALE : SV_FULL_SCALE;
}

SV_ALWAYS_INLINE int32_t checked(const sv_channels *state, sv_channel *channel, int32_t reading) {
    const bool is_in_range = reading > -SV_FULL_SCALE && reading < SV_FULL_SCALE;
    return is_in_range ? reading : mended(state, channel, reading);
}

/* A run goes on from the window before. Filters start afresh, so that a fault does not. */
static void start_channel(const sv_channels *state, sv_channel *channel, int32_t reading) {
    if (reading == channel->previous && !state->is_unpaced) {
        /* The cap keeps a lead that stays flat for weeks from overflowing its count. */
        channel->run = sv_min(channel->run + 1, SV_CHANNELS_MAX_WINDOW);
    } else {
        channel->run = 0;
    }
    channel->previous = reading;
    channel->highest = reading;
    channel->lowest = reading;
    channel->baselines[SV_FAST_BAND] = reading * SV_ONE(SV_CHANNELS_BASELINE_BITS);
    channel->baselines[SV_SLOW_BAND] = reading * SV_ONE(SV_CHANNELS_BASELINE_BITS);
}

/* Counts the present run among the longest. */
static void rank_run(sv_channel *channel) {
    if (channel->run > channel->longest_run) {
        channel->second_longest_run = channel->longest_run;
        channel->longest_run = channel->run;
    } else if (channel->run > channel->second_longest_run) {
        channel->second_longest_run = channel->run;
    }
}

/* A run counts as a rail only once it ends, because recorders pad a record with its last value. */
static void end_run(const sv_channels *state, sv_channel *channel, int32_t reading) {
    rank_run(channel);
    if (sv_abs(reading - channel->previous) > state->pace.corner) {
        if (channel->previous == channel->highest) {
            channel->top_rail += channel->run;
        }
        if (channel->previous == channel->lowest) {
            channel->bottom_rail += channel->run;
        }
    }
    channel->run = 0;
}

static void count_reading(const sv_channels *state, sv_channel *channel, int32_t reading) {
    if (reading == channel->previous) {
        channel->run++;
        return;
    }
    if (channel->run != 0) {
        end_run(state, channel, reading);
    }
    if (reading > channel->highest) {
        channel->highest = reading;
        channel->top_rail = 0;
    } else if (reading < channel->lowest) {
        channel->lowest = reading;
        channel->bottom_rail = 0;
    }
    channel->previous = reading;
}

static void start_channels(const sv_channels *state, const int32_t *sample) {
    for (int32_t i = 0; i < state->width; i++) {
        sv_channel *channel = &state->open.channels[i];
        start_channel(state, channel, checked(state, channel, sample[i]));
    }
}

static void count_readings(const sv_channels *state, const int32_t *sample) {
    const int32_t *end = sample + state->width;
    for (sv_channel *channel = state->open.channels; sample < end; sample++, channel++) {
        count_reading(state, channel, checked(state, channel, *sample));
    }
}

static void note_present(sv_channels *state, const int32_t *sample) {
    uint32_t present = state->open.present;
    for (int32_t i = 0; i < state->width; i++) {
        if (sample[i] != SV_CHANNELS_ABSENT) {
            present |= sv_bit(i);
        }
    }
    state->open.present = present;
}

void sv_window_add(sv_channels *state, const int32_t *sample) {
    sv_halfword *column = state->block + state->filled;
    if (state->open.length == 0) {
        start_channels(state, sample);
    } else {
        count_readings(state, sample);
    }
    sv_filter_readings(state, column);
    if (state->open.magnitudes != NULL) {
        sv_add_magnitudes(state, column);
    }
    if (state->method->takes_absent) {
        note_present(state, sample);
    }
    state->filled++;
    state->open.length++;
}

/* Adds a band's products to its triangle of sums, which has a row for each channel. Returns the end
 * of the triangle. */
static int64_t *add_band(const sv_channels *state, size_t band, int64_t *sum) {
    const size_t row_words = (size_t)state->pace.block / 2;
    const size_t channel_words = SV_CHANNELS_BAND_COUNT * row_words;
    const sv_word *first = (const sv_word *)(const void *)state->block + band * row_words;
    for (size_t i = 0; i < (size_t)state->width; i++) {
        const sv_word *own = first + i * channel_words;
#ifdef SV_HAS_FULL_ROW_LOOP
        if (state->pace.block == SV_CHANNELS_MAX_BLOCK) {
            sv_add_full_row(own, first, sum);
            sum += i + 1;
            continue;
        }
#endif
        for (const sv_word *other = first; other <= own; other += channel_words) {
            *sum++ += sv_row_product(own, other, row_words);
        }
    }
    return sum;
}

void sv_window_add_block(sv_channels *state) {
    int64_t *sums = state->open.sums;
    for (size_t band = 0; band < SV_CHANNELS_BAND_COUNT; band++) {
        sums = add_band(state, band, sums);
    }
    state->filled = 0;
}

/* Zeroes the columns that the end of a window leaves over. */
static void pad_block(const sv_channels *state) {
    const int32_t columns = state->pace.block;
    const int32_t samples = SV_CHANNELS_BAND_COUNT * state->width * columns;
    sv_halfword *block = state->block;
    for (int32_t column = state->filled; column < columns; column++) {
        for (int32_t at = column; at < samples; at += columns) {
            block[at] = 0;
        }
    }
}

void sv_window_end(sv_channels *state) {
    pad_block(state);
    sv_window_add_block(state);
    const sv_window next = state->ended;
    state->ended = state->open;
    state->open = next;
    for (int32_t i = 0; i < state->width; i++) {
        sv_channel *channel = &state->ended.channels[i];
        rank_run(channel);
        next.channels[i].previous = channel->previous;
        next.channels[i].run = channel->run;
    }
}

void sv_window_clear(const sv_channels *state, sv_window *window) {
    const int32_t width = state->width;
    for (int32_t i = 0; i < width; i++) {
        sv_channel *channel = &window->channels[i];
        channel->longest_run = 0;
        channel->second_longest_run = 0;
        channel->top_rail = 0;
        channel->bottom_rail = 0;
        channel->label = SV_CHANNELS_CLEAN;
    }
    for (int32_t n = 0; n < SV_CHANNELS_BAND_COUNT * sv_triangle_size(width); n++) {
        window->sums[n] = 0;
    }
    if (window->magnitudes != NULL) {
        for (int32_t n = 0; n < SV_CHANNELS_BAND_COUNT * width; n++) {
            window->magnitudes[n] = 0;
        }
    }
    window->length = 0;
    window->present = 0;
}
