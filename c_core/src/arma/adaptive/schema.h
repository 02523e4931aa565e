/* Written by tools/generate from schema/arma/adaptive.toml. */
#ifndef SENSORVET_ARMA_ADAPTIVE_SCHEMA_H
#define SENSORVET_ARMA_ADAPTIVE_SCHEMA_H

#include "../schema.h"

/* clang-format off */
/* The fraction bits of what the error limits are multiplied by. */
#define SV_ARMA_SCALE_BITS 10
/* Those of the running amplitude and baseline, and of the shares of them. */
#define SV_ARMA_LEVEL_BITS 8
/* The scale keeps so many where it multiplies a limit of the ARMA section. */
#define SV_ARMA_LIMIT_SCALE_BITS 8
#define SV_ARMA_LARGEST_SETTING (INT32_C(1) << 15)
/* A limit is taken as at most this before it is scaled. */
#define SV_ARMA_LARGEST_SCALED_LIMIT (INT32_C(1) << 17)
/* New data has a weight of 2^-this in each average. */
#define SV_ARMA_AVERAGE_SHIFT 3
/* The amplitude of faulty data has far less, so that a wrong gain is reported many times over,
 * and yet not for ever. */
#define SV_ARMA_FAULTY_SHIFT 7
/* An error counts as at most this times the usual, so that one event does not hide the next. */
#define SV_ARMA_LARGEST_GROWTH 2

/* It says how the limits follow the stream. */
#define SV_ARMA_SETTINGS_TAG SV_TAG('A', 'D', 'P', 'T')
#define SV_ARMA_SETTINGS_WORDS 13
typedef struct SV_MAY_ALIAS {
    int32_t usual_peak;          /* the largest error of a usual segment in training */
    int32_t min_scale;           /* Q10: the least that the error limits are multiplied by */
    int32_t max_scale;           /* Q10: the most */
    int32_t gain_batches;        /* the gain window, in batches of 32 samples; 0 for no gain test */
    /* under 32, the amplitude is peak to peak, of every so many samples of a batch; otherwise it
     * is the noise, as a batch's sum */
    int32_t gain_step;
    int32_t amplitude;           /* in training */
    /* Q8: a fault if the amplitude times this is under its reference */
    int32_t gain_fall;
    int32_t gain_rise;           /* Q8: a fault if the amplitude times this is over its reference */
    int32_t baseline;            /* the usual minimum of a window in training, plus 2^14 */
    int32_t baseline_shift;      /* each minimum has a weight of 2^-this in the baseline */
    /* Q8: the cycle's rising and falling thresholds, in amplitudes above the baseline */
    int32_t threshold_shares[2];
    int32_t held_limit;          /* for an error that follows four equal samples */
} sv_arma_settings;

static inline const sv_arma_settings *sv_arma_settings_load(sv_loader *loader) {
    const sv_arma_settings *words = (const sv_arma_settings *)sv_load_words(
        loader, SV_ARMA_SETTINGS_TAG, SV_ARMA_SETTINGS_WORDS,
        0, SV_ONE(15));
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->gain_step, 1, SV_ONE(15)) &&
        sv_within(words->baseline_shift, 0, 15));
    return words;
}
/* clang-format on */

#endif
