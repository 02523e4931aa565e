/* What every test does with the ended window: reading its means, and scoring a channel. */
#ifndef SENSORVET_CHANNELS_EVIDENCE_H
#define SENSORVET_CHANNELS_EVIDENCE_H

#include "state.h"

/* A band's covariance, Q8, as its lower triangle row by row. */
static inline int64_t *sv_covariance(const sv_channels *state, int32_t band) {
    return state->ended.sums + (ptrdiff_t)band * sv_triangle_size(state->width);
}

/* The place of an entry in such a triangle. The row and the column may come in either order. */
int32_t sv_triangle_index(int32_t first, int32_t second);

/* The mean of x^2, Q8. */
static inline int64_t sv_channel_power(const sv_channels *state, int32_t band, int32_t channel) {
    return sv_covariance(state, band)[sv_triangle_size(channel) + channel];
}

/* The sum of |x|. */
static inline int32_t sv_channel_magnitude(const sv_channels *state, int32_t band,
                                           int32_t channel) {
    return state->ended.magnitudes[channel * SV_CHANNELS_BAND_COUNT + band];
}

/* k' C k / 2^14, and at least 0, for a band's covariance C and a row k of weights within +-2^14:
 * the mean square of k x. Means are within 2^38, so this is within 2^62. */
int64_t sv_weighted_power(const sv_channels *state, int32_t band, const sv_word *row);

/* A section of such weights. */
const sv_word *sv_load_weights(sv_loader *loader, uint32_t tag, int32_t count);

/* A channel keeps its highest score, and the label of the first test that it fails, which is the
 * most specific. */
void sv_raise_score(const sv_channels *state, int32_t channel, int32_t score,
                    sv_channels_label label);

/* The same for each channel in the mask. */
void sv_raise_scores(const sv_channels *state, uint32_t channels, int32_t score,
                     sv_channels_label label);

#endif
