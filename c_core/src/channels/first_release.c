#include "first_release.h"

#include "evidence.h"

const sv_channels_method sv_channels_screen_method = {0};

void sv_set_unpaced(sv_channels *state) {
    state->is_unpaced = true;
    state->peak = SV_CHANNELS_UNPACED_PEAK;
    state->pace = (sv_channels_pace){.block = 2, .delay = 0, .corner = 0};
}

bool sv_has_noise_limit(const sv_channels *state) {
    for (int32_t i = 0; i < state->width; i++) {
        if (state->limits[i].noise != 0) {
            return true;
        }
    }
    return false;
}

int32_t sv_evenness(const sv_channels *state, int32_t channel) {
    /* Its square then has the fraction bits of a power. */
    const int32_t mean = sv_word_ratio(sv_channel_magnitude(state, SV_FAST_BAND, channel),
                                       state->ended.length, SV_CHANNELS_MEAN_BITS / 2);
    return sv_ratio(sv_multiply(mean, mean), sv_channel_power(state, SV_FAST_BAND, channel),
                    SV_CHANNELS_EVENNESS_BITS);
}
