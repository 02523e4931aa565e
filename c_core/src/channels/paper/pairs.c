/* The paper's method: the error of estimating each channel without each other one, and an analysis
 * of the variance of those errors. */
#include "../../anova.h"
#include "../evidence.h"
#include "../method.h"
#include "schema.h"

/* A pair is a channel that is estimated, and one that is left out. */
typedef struct {
    const sv_word *rows;
    const sv_word *levels;
    const sv_pairs_critical *critical;
    int64_t *errors;
} pair_errors;

static void *load_pairs(const sv_channels *state, sv_loader *loader) {
    const int32_t count = state->width * state->width;
    pair_errors fresh;
    fresh.rows = sv_load_weights(loader, SV_PAIRS_ROWS_TAG, count * state->width);
    fresh.levels = sv_load_words(loader, SV_PAIRS_LEVELS_TAG, count, 1, INT32_MAX);
    fresh.critical = sv_pairs_critical_load(loader);
    fresh.errors = (int64_t *)sv_allocate(loader, count, sizeof(int64_t));
    pair_errors *pairs = (pair_errors *)sv_allocate(loader, 1, sizeof fresh);
    if (pairs != NULL) {
        *pairs = fresh;
    }
    return pairs;
}

static void measure_error(const sv_channels *state, const pair_errors *pairs, int32_t pair) {
    const sv_word *row = pairs->rows + (ptrdiff_t)pair * state->width;
    pairs->errors[pair] = sv_long_ratio(sv_weighted_power(state, SV_SLOW_BAND, row),
                                        pairs->levels[pair], SV_PAIRS_ERROR_BITS);
}

static void score_channels(const sv_channels *state, const pair_errors *pairs) {
    const int32_t critical[] = {pairs->critical->f, pairs->critical->t};
    const int32_t larger_is_worse = 1;
    int32_t scores[SV_MAX_SENSORS];
    state->result->channels.f_ratio =
        sv_anova(pairs->errors, state->width, critical, larger_is_worse, scores);
    for (int32_t i = 0; i < state->width; i++) {
        sv_raise_score(state, i, scores[i], SV_CHANNELS_INCONSISTENT);
    }
}

/* A step for each pair, then one for the scores. */
static bool compare_pairs(const sv_channels *state, int32_t step) {
    const pair_errors *pairs = (const pair_errors *)state->method_state;
    if (step < state->width * state->width) {
        measure_error(state, pairs, step);
        return false;
    }
    score_channels(state, pairs);
    return true;
}

const sv_channels_method sv_channels_paper_method = {.load = load_pairs, .compare = compare_pairs};
