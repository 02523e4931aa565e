#include "evidence.h"

int32_t sv_triangle_index(int32_t first, int32_t second) {
    return sv_triangle_size(sv_max(first, second)) + sv_min(first, second);
}

/* k' C k = sum over i of k_i (C_ii k_i + 2 sum over j < i of C_ij k_j) */
int64_t sv_weighted_power(const sv_channels *state, int32_t band, const sv_word *row) {
    const int64_t *mean = sv_covariance(state, band);
    int64_t power = 0;
    for (int32_t i = 0; i < state->width; i++) {
        int64_t sum = 0;
        for (int32_t j = 0; j < i; j++) {
            sum += *mean++ * row[j];
        }
        sum = 2 * sum + *mean++ * row[i];
        power += ((sum + SV_CHANNELS_WEIGHT_LIMIT / 2) >> SV_CHANNELS_WEIGHT_BITS) * row[i];
    }
    return power > 0 ? power : 0;
}

const sv_word *sv_load_weights(sv_loader *loader, uint32_t tag, int32_t count) {
    return sv_load_words(loader, tag, count, -SV_CHANNELS_WEIGHT_LIMIT, SV_CHANNELS_WEIGHT_LIMIT);
}

void sv_raise_score(const sv_channels *state, int32_t channel, int32_t score,
                    sv_channels_label label) {
    int32_t *highest = &state->result->channels.scores[channel];
    if (score > *highest) {
        if (*highest <= SV_SCORE_LIMIT || state->is_unpaced) {
            state->ended.channels[channel].label = (int32_t)label;
        }
        *highest = score;
    }
}

void sv_raise_scores(const sv_channels *state, uint32_t channels, int32_t score,
                     sv_channels_label label) {
    for (int32_t i = 0; i < state->width; i++) {
        if (sv_has_bit(channels, i)) {
            sv_raise_score(state, i, score, label);
        }
    }
}
