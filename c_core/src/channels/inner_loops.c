#include "inner_loops.h"

/* A power of two that is below any peak. */
enum { SMALL = 8192 };

/* Whether both are from -SMALL to SMALL - 1. This one test passes nearly all samples, and needs no
 * register for the peak. */
static bool are_small(int32_t fast, int32_t slow) {
    return (uint32_t)((fast + SMALL) | (slow + SMALL)) < 2 * (uint32_t)SMALL;
}

/* In each band: x = reading - baseline, and then baseline += x / 2^speed. The block gets
 * x / 2^shift, rounded, and held within the peak. */
void sv_filter_readings(const sv_channels *state, sv_halfword *column) {
    const int32_t columns = state->pace.block;
    const int32_t fast_speed = state->shape->bands[SV_FAST_BAND];
    const int32_t slow_speed = state->shape->bands[SV_SLOW_BAND];
    const sv_channels_limits *limits = state->limits;
    sv_channel *channel = state->open.channels;
    const sv_channel *end = channel + state->width;
    do {
        const int32_t reading = channel->previous * SV_ONE(SV_CHANNELS_BASELINE_BITS);
        const int32_t shift = limits->shift;
        int32_t fast = reading - channel->baselines[SV_FAST_BAND];
        int32_t slow = reading - channel->baselines[SV_SLOW_BAND];
        channel->baselines[SV_FAST_BAND] += fast >> fast_speed;
        channel->baselines[SV_SLOW_BAND] += slow >> slow_speed;
        const int32_t half = SV_ONE(shift) >> 1;
        fast = (fast + half) >> shift;
        slow = (slow + half) >> shift;
        if (!are_small(fast, slow)) {
            fast = sv_clamp32(fast, state->peak);
            slow = sv_clamp32(slow, state->peak);
        }
        *column = (sv_halfword)fast;
        column += columns;
        *column = (sv_halfword)slow;
        column += columns;
        limits++;
    } while (++channel < end);
}

void sv_add_magnitudes(const sv_channels *state, const sv_halfword *column) {
    const int32_t rows = SV_CHANNELS_BAND_COUNT * state->width;
    const int32_t columns = state->pace.block;
    int32_t *magnitudes = state->open.magnitudes;
    for (int32_t row = 0; row < rows; row++) {
        magnitudes[row] += sv_abs(column[(ptrdiff_t)row * columns]);
    }
}

int32_t sv_row_product(const sv_word *own, const sv_word *other, size_t words) {
    const sv_word *end = own + words;
    int32_t product = 0;
    do {
        product = sv_dual_mac(product, *own++, *other++);
    } while (own < end);
    return product;
}

#ifdef SV_HAS_FULL_ROW_LOOP

enum { FULL_ROW_WORDS = SV_CHANNELS_MAX_BLOCK / 2 };
typedef char sv_a_full_row_has_six_words[FULL_ROW_WORDS == 6 ? 1 : -1];

void sv_add_full_row(const sv_word *own, const sv_word *other, int64_t *sum) {
    const int32_t held[FULL_ROW_WORDS] = {own[0], own[1], own[2], own[3], own[4], own[5]};
    do {
        int32_t product = sv_dual_mac(0, held[0], other[0]);
        product = sv_dual_mac(product, held[1], other[1]);
        product = sv_dual_mac(product, held[2], other[2]);
        product = sv_dual_mac(product, held[3], other[3]);
        product = sv_dual_mac(product, held[4], other[4]);
        *sum++ += sv_dual_mac(product, held[5], other[5]);
        other += (ptrdiff_t)SV_CHANNELS_BAND_COUNT * FULL_ROW_WORDS;
    } while (other <= own);
}

#endif
