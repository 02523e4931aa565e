/* The calibrated method. A source of error is a channel or an electrode, and moves the samples in
 * one direction a. Its row of weights is k = P a, for the inverse P of the calibration's
 * covariance. Of a window with the covariance C, it explains the power
 *
 *     k' C k / (k' a),    where k' a is its gain.
 *
 * Each band is searched in rounds. A round scores every source. If any is past its limit, the one
 * that explains most is blamed, and is removed from the other rows for the next round.
 *
 * Logs are base 2 and Q16. A margin is the log of a score. */
#include "../evidence.h"
#include "../method.h"
#include "schema.h"

/* The stages of the search through one band, and the steps that each takes. */
typedef enum {
    START_BAND,      /* one */
    REMOVE_SCREENED, /* one for each channel */
    SCORE_SOURCES,   /* in each round, one for each source */
    END_ROUND        /* in each round, one */
} search_stage;

typedef struct {
    /* From the table. */
    int32_t sources;
    const sv_word *rows;
    const sv_word *directions;
    const sv_sources_level *levels;
    const sv_word *powers;

    /* Where the search has got to. */
    int32_t band;
    search_stage stage;
    int32_t next; /* the channel or source of the next step */
    sv_word *row; /* that of the source in hand */

    /* Of this band. */
    int32_t allowance;
    int32_t removed_count;
    uint8_t removed[SV_SOURCES_MOST_REMOVED];
    int32_t removed_gains[SV_SOURCES_MOST_REMOVED];
    sv_halfword *removed_rows;

    /* Of this round. */
    bool any_past_limit;
    int32_t worst; /* the source that explains most */
    int32_t worst_explained;
    int32_t worst_margin;
    int32_t *margins; /* for each channel */
} source_search;

static void *load_search(const sv_channels *state, sv_loader *loader) {
    const int32_t width = state->width;
    source_search fresh = {.sources = width + state->shape->electrodes};
    const int32_t rows = SV_CHANNELS_BAND_COUNT * fresh.sources;
    fresh.rows = sv_load_weights(loader, SV_SOURCES_ROWS_TAG, rows * width);
    fresh.directions = sv_load_weights(loader, SV_SOURCES_DIRECTIONS_TAG, fresh.sources * width);
    fresh.levels = sv_sources_level_load(loader, rows);
    fresh.powers = sv_load_words(loader, SV_SOURCES_POWERS_TAG, SV_CHANNELS_BAND_COUNT * width, 0,
                                 SV_SOURCES_LOG_LIMIT);
    fresh.row = (sv_word *)sv_allocate(loader, width, sizeof(sv_word));
    fresh.removed_rows =
        (sv_halfword *)sv_allocate(loader, SV_SOURCES_MOST_REMOVED * width, sizeof(sv_halfword));
    fresh.margins = (int32_t *)sv_allocate(loader, width, sizeof(int32_t));
    source_search *search = (source_search *)sv_allocate(loader, 1, sizeof fresh);
    if (search != NULL) {
        *search = fresh;
    }
    return search;
}

/* Where the table has a source's row and level, for the present band. */
static int32_t place_of(const source_search *search, int32_t source) {
    return search->band * search->sources + source;
}

/* k' a, for any row k and a source's direction a. */
static int32_t gain(const source_search *search, int32_t width, const sv_word *row,
                    int32_t source) {
    const sv_word *direction = search->directions + (ptrdiff_t)source * width;
    int32_t sum = 0;
    for (int32_t i = 0; i < width; i++) {
        sum += row[i] * direction[i] >> SV_SOURCES_GAIN_SHIFT;
    }
    return sum;
}

/* Makes the row in hand blind to a removed source r:  k -= k_r (k' a_r) / (k_r' a_r). */
static void project_out(const source_search *search, int32_t width, int32_t n) {
    sv_word *row = search->row;
    const sv_halfword *removed_row = search->removed_rows + (ptrdiff_t)n * width;
    const int32_t share = sv_word_ratio(gain(search, width, row, search->removed[n]),
                                        search->removed_gains[n], SV_SOURCES_PROJECTION_BITS);
    const int32_t half = SV_ONE(SV_SOURCES_PROJECTION_BITS - 1);
    for (int32_t i = 0; i < width; i++) {
        const int32_t part =
            (int32_t)((sv_multiply(share, removed_row[i]) + half) >> SV_SOURCES_PROJECTION_BITS);
        row[i] = sv_clamp32(row[i] - part, SV_CHANNELS_WEIGHT_LIMIT);
    }
}

/* Takes a source's row in hand, with all the removed sources projected out. Returns the gain that
 * is left, or 0 if they already account for this source. */
static int32_t take_row(const source_search *search, int32_t width, int32_t source) {
    const sv_word *whole_row = search->rows + (ptrdiff_t)place_of(search, source) * width;
    for (int32_t i = 0; i < width; i++) {
        search->row[i] = whole_row[i];
    }
    for (int32_t n = 0; n < search->removed_count; n++) {
        project_out(search, width, n);
    }
    const int32_t left = gain(search, width, search->row, source);
    const int32_t spent = gain(search, width, whole_row, source) >> SV_SOURCES_SPENT_SHIFT;
    return left > sv_max(spent, 0) ? left : 0;
}

static void remove_source(source_search *search, int32_t width, int32_t source) {
    const int32_t left = take_row(search, width, source);
    if (left == 0) {
        return;
    }
    const int32_t n = search->removed_count++;
    search->removed[n] = (uint8_t)source;
    search->removed_gains[n] = left;
    for (int32_t i = 0; i < width; i++) {
        search->removed_rows[n * width + i] = (sv_halfword)search->row[i];
    }
}

/* The log of what the limits are multiplied by. A large beat leaves a large residual, and a short
 * window scatters more:
 *
 *     max(median of power / usual power, 1) * sqrt(max(usual length / length, 1)) */
static int32_t allowance(const sv_channels *state, const source_search *search) {
    const sv_word *usual = search->powers + (ptrdiff_t)search->band * state->width;
    int32_t rises[SV_MAX_SENSORS];
    for (int32_t i = 0; i < state->width; i++) {
        rises[i] = sv_log2_q16(sv_channel_power(state, search->band, i)) - usual[i];
    }
    const int32_t shortness = sv_log2_q16(state->shape->window) - sv_log2_q16(state->ended.length);
    return sv_max(sv_median(rises, state->width), 0) + sv_max(shortness, 0) / 2;
}

static bool failed_a_screen(const sv_channels *state, int32_t channel) {
    return state->result->channels.scores[channel] == SV_HIGHEST_SCORE &&
           state->ended.channels[channel].label != SV_CHANNELS_INCONSISTENT;
}

static void score_source(const sv_channels *state, source_search *search, int32_t source) {
    const int32_t left = take_row(search, state->width, source);
    int32_t margin = -SV_SOURCES_LOG_LIMIT;
    if (left != 0) {
        const sv_sources_level *level = &search->levels[place_of(search, source)];
        const int64_t power = sv_weighted_power(state, search->band, search->row);
        const int32_t explained = sv_log2_q16(power) - sv_log2_q16(left) + level->scale;
        margin = explained - level->limit - search->allowance;
        if (margin > 0) {
            search->any_past_limit = true;
        }
        if (explained > search->worst_explained) {
            search->worst = source;
            search->worst_explained = explained;
            search->worst_margin = margin;
        }
    }
    if (source < state->width) {
        search->margins[source] = margin;
    }
}

static void blame(const sv_channels *state, int32_t source, int32_t margin) {
    const int32_t score = sv_score_from_log2(margin);
    if (source < state->width) {
        sv_raise_score(state, source, score, SV_CHANNELS_INCONSISTENT);
    } else {
        const uint32_t spoiled = (uint32_t)state->electrodes[source - state->width];
        sv_raise_scores(state, spoiled, score, SV_CHANNELS_INCONSISTENT);
    }
}

static void start_band(const sv_channels *state, source_search *search) {
    search->allowance = allowance(state, search);
    search->removed_count = 0;
    search->stage = REMOVE_SCREENED;
    search->next = 0;
}

static void start_round(source_search *search) {
    search->any_past_limit = false;
    search->worst_explained = INT32_MIN;
    search->stage = SCORE_SOURCES;
    search->next = 0;
}

/* Does one step. True if that finished the band. */
static bool search_band(const sv_channels *state, source_search *search) {
    switch (search->stage) {
    case START_BAND:
        start_band(state, search);
        break;
    case REMOVE_SCREENED:
        /* Such channels go first, so that they do not count against the others. */
        if (failed_a_screen(state, search->next)) {
            remove_source(search, state->width, search->next);
        }
        if (++search->next == state->width) {
            start_round(search);
        }
        break;
    case SCORE_SOURCES:
        score_source(state, search, search->next);
        if (++search->next == search->sources) {
            search->stage = END_ROUND;
        }
        break;
    case END_ROUND:
        if (!search->any_past_limit) {
            for (int32_t i = 0; i < state->width; i++) {
                blame(state, i, search->margins[i]);
            }
            return true;
        }
        blame(state, search->worst, search->worst_margin);
        remove_source(search, state->width, search->worst);
        start_round(search);
        break;
    }
    return search->removed_count == sv_min(state->width - 1, SV_SOURCES_MOST_REMOVED);
}

static bool find_sources(const sv_channels *state, int32_t step) {
    source_search *search = (source_search *)state->method_state;
    if (step == 0) {
        search->band = 0;
        search->stage = START_BAND;
    }
    if (search_band(state, search)) {
        search->band++;
        search->stage = START_BAND;
    }
    return search->band == SV_CHANNELS_BAND_COUNT;
}

const sv_channels_method sv_channels_calibrated_method = {.load = load_search,
                                                          .compare = find_sources};
