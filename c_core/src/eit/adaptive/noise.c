/* The noise test: what neither the directions nor the physics explain of a frame's changes, over
 * each measurement's learned noise level. */
#include "checks.h"
#include "subspace.h"

static void set_equal_noise(const sv_eit *eit, int32_t level) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    for (int32_t i = 0; i < eit->width; i++) {
        state->noise[i] = level;
    }
    state->history->mean_noise = level;
}

void sv_eit_start_noise(const sv_eit *eit, const sv_word *levels) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    if (levels == NULL) {
        set_equal_noise(eit, SV_EIT_FIRST_NOISE);
        return;
    }
    int32_t sum = 0;
    for (int32_t i = 0; i < eit->width; i++) {
        state->noise[i] = levels[i];
        sum += levels[i];
    }
    state->history->mean_noise = sv_eit_quotient(sum, eit->width);
}

static int32_t least_noise(const sv_eit_history *history) {
    return sv_max(history->mean_noise >> SV_EIT_NOISE_FLOOR_SHIFT, SV_EIT_FINEST_NOISE);
}

/* weight = (mean noise / noise)^2 / 4, up to nearly 1, and 0 for suspect or excluded electrodes */
static void set_fit_weights(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const uint8_t *cover = sv_eit_cover(eit, state->found->suspect | state->found->excluded);
    const int32_t scaled_mean = SV_EIT_USUAL_ROOT * state->history->mean_noise;
    const int32_t width = eit->width;
    for (int32_t i = 0; i < width; i++) {
        int32_t root = 0;
        if (cover[i] == 0) {
            root = sv_min(sv_eit_quotient(scaled_mean, state->noise[i] + 1), SV_EIT_LARGEST_ROOT);
        }
        state->fit_weights[i] =
            (int16_t)(root * root << (SV_EIT_FIT_WEIGHT_BITS - 2 * SV_EIT_ROOT_BITS));
    }
}

/* The physics spreads noise from loud measurements to quiet ones. So its prediction is subtracted
 * only as far as it fits: hardly at rest, and fully when the body moves in a new way. Returns that
 * part, from 0 to 1. */
static int32_t fit_prediction(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    sv_eit_predict(eit, state->narrow);
    return sv_clamp_between(sv_eit_fit_pattern(eit, state->predicted).amount, 0,
                            SV_ONE(SV_EIT_PART_BITS));
}

/* residual = |narrow - part * predicted|. Returns their sum. */
static int32_t find_residuals(const sv_eit *eit, int32_t part) {
    enum { PRODUCT_BITS = SV_EIT_PART_BITS + SV_EIT_PREDICTION_BITS };
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t width = eit->width;
    int32_t sum = 0;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        const int32_t explained = sv_round_shift(part * state->predicted[i], PRODUCT_BITS);
        const int32_t size = sv_abs(state->narrow[i] - explained);
        state->residuals[i] = (int16_t)size;
        sum += size;
    }
    return sum;
}

/* evidence = residual / (max(noise, mismatch * mean residual / 2) + mismatch * |predicted|)
 *
 * A body is no disc, so some of a prediction counts as noise. It errs where it is near zero too,
 * which the mean residual allows for. */
static void weigh_residuals(const sv_eit *eit, int32_t part, int32_t mean_residual) {
    enum {
        /* Times a number of quarters, the square has the mismatch's fraction bits. */
        SQUARE_SHIFT = 2 * SV_EIT_PART_BITS + 2 - SV_EIT_MISMATCH_BITS,
        PRODUCT_TO_LEVEL = SV_EIT_MISMATCH_BITS + SV_EIT_PREDICTION_BITS - SV_EIT_LEVEL_BITS
    };
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t mismatch = (part * part >> SQUARE_SHIFT) * SV_EIT_MISMATCH_QUARTERS;
    const int32_t near_zero = (mismatch * mean_residual >> (SV_EIT_MISMATCH_BITS + 1)) + 1;
    const int32_t least = sv_max(least_noise(state->history), near_zero << state->exponent);
    const int32_t change_to_level = state->exponent - SV_EIT_LEVEL_BITS;
    const int32_t width = eit->width;
    for (int32_t i = 0; i < width; i++) {
        const int32_t level = (sv_max(state->noise[i], least) >> change_to_level) +
                              (mismatch * sv_abs(state->predicted[i]) >> PRODUCT_TO_LEVEL);
        const int32_t size = state->residuals[i] * SV_ONE(SV_EIT_LEVEL_BITS + SV_EIT_NOISE_BITS);
        state->scratch.evidence[i] = sv_min(sv_eit_quotient(size, level), SV_EIT_LOUDEST);
    }
}

static void rank_noise(const sv_eit *eit, sv_eit_ranking *ranking) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const sv_eit_history *history = state->history;
    const int32_t part = fit_prediction(eit);
    const int32_t sum = find_residuals(eit, part);
    /* The first frame that is tested has no noise levels to go by, but its own mean residual. */
    const bool is_first = history->frames == 1;
    if (is_first) {
        const int32_t mean = sv_eit_mean_change(sum, eit->width, state->exponent);
        set_equal_noise(eit, sv_min(mean, SV_EIT_COARSEST_NOISE));
    }
    weigh_residuals(eit, part, sv_eit_quotient(sum, eit->width));

    /* The limit is wider while the noise levels rest on few frames. */
    const int32_t ratio = state->settings->noise_ratio;
    const int32_t widening =
        sv_eit_quotient(SV_EIT_WIDENING * ratio, history->frames + SV_EIT_WIDENING_FRAMES);
    sv_eit_rank(eit, is_first ? SV_EIT_LEAST_FIRST_REST : SV_EIT_USUAL, ratio + widening,
                SV_EIT_MOST_NOISY, ranking);
    if (is_first) {
        /* The first level is that of the rest, without electrodes that are noisy from the start. */
        const int32_t rest = sv_min(ranking->rest >> SV_EIT_MEAN_BITS, SV_EIT_USUAL);
        set_equal_noise(eit, history->mean_noise * rest >> SV_EIT_NOISE_BITS);
    }
}

/* Scores the electrodes that are not bad. Noise that is too weak for one frame shows in the running
 * mean of a few. */
static void follow_scores(const sv_eit *eit, const sv_eit_ranking *ranking) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    sv_eit_findings *found = state->found;
    int16_t *trends = state->history->trends;
    /* A plain fault raises the scores of its neighbours, so weak ones count only without any. */
    const int32_t limit = found->bad == 0 ? state->settings->window_factor : SV_SCORE_LIMIT;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        const int32_t score = sv_min(sv_eit_ranked_score(ranking, e), SV_SCORE_LIMIT);
        trends[e] = (int16_t)(trends[e] + ((score - trends[e]) >> SV_EIT_TREND_SHIFT));
        if (score > limit && trends[e] > limit) {
            sv_eit_mark_bad(found, e, 0, SV_EIT_INCONSISTENT);
        } else if (!sv_has_bit(found->bad, e)) {
            found->scores[e] = score;
        }
    }
}

/* noise += (residual - noise) / 2^shift, for the measurements that are not in `cover` */
static void learn_noise(const sv_eit *eit, const uint8_t *cover) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    sv_eit_history *history = state->history;
    /* 2^shift is at most half of the frames so far, so that the earliest fade. */
    const int32_t half = (history->frames + SV_EIT_PRIOR_FRAMES) / 2;
    const int32_t shift = sv_min(sv_bit_length32((uint32_t)half) - 1, SV_EIT_SLOWEST_SHIFT);
    const int32_t least = least_noise(history);
    const int32_t exponent = state->exponent;
    const int32_t width = eit->width;
    int32_t sum = 0;
    for (int32_t i = 0; i < width; i++) {
        int32_t noise = state->noise[i];
        if (cover[i] == 0) {
            const int32_t grown = SV_EIT_LARGEST_GROWTH * sv_max(noise, least);
            const int32_t most = sv_min(grown, SV_EIT_COARSEST_NOISE);
            const int32_t size = sv_min((int32_t)state->residuals[i] << exponent, most);
            noise += sv_round_shift(size - noise, shift);
            state->noise[i] = noise;
        }
        sum += noise;
    }
    history->mean_noise = sv_eit_quotient(sum, width);
}

/* Bad electrodes move the directions no more than noise would. Excluded ones have no voltages to
 * learn from. */
static void limit_faults(const sv_eit *eit, const uint8_t *cover) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t width = eit->width;
    int32_t bound = 0;
    if (state->found->excluded == 0) {
        bound = SV_EIT_FAULT_BOUND * state->history->mean_noise >> state->exponent;
    }
    for (int32_t i = 0; i < width; i++) {
        if (cover[i] != 0) {
            state->narrow[i] = (int16_t)sv_clamp32(state->narrow[i], bound);
        }
    }
}

void sv_eit_test_noise(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    sv_eit_history *history = state->history;
    sv_eit_fit fits[SV_EIT_MAX_DIRECTIONS];
    sv_eit_ranking ranking;
    set_fit_weights(eit);
    sv_eit_remove_directions(eit, fits);
    rank_noise(eit, &ranking);
    if (ranking.rest > SV_EIT_LOUDER << SV_EIT_MEAN_BITS) {
        /* The whole frame is louder than was learned: learn faster, under a wider limit. */
        history->frames = sv_min(history->frames, state->settings->learning_frames);
    }
    follow_scores(eit, &ranking);

    const uint32_t faulty = state->found->bad | state->found->suspect;
    const uint8_t *cover = sv_eit_cover(eit, faulty);
    if (faulty != 0) {
        limit_faults(eit, cover);
    }
    learn_noise(eit, cover);
    sv_eit_track_directions(eit, fits);
}
