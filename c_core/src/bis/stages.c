#include "stages.h"

#define SCORE_SHIFT (SV_BIS_WEIGHT_BITS + SV_BIS_FEATURE_BITS - SV_BIS_SCORE_BITS)
/* The bias is the weight of a feature that is always 1. */
#define FEATURE_ONE SV_ONE(SV_BIS_FEATURE_BITS)

static const sv_word *feature_numbers_of(const sv_bis_stage_header *stage) {
    return (const sv_word *)(stage + 1);
}

static const sv_bis_row_header *row_of(const sv_bis_stage_header *stage, int32_t output) {
    const sv_word *rows = feature_numbers_of(stage) + stage->terms;
    return (const sv_bis_row_header *)(rows + (ptrdiff_t)output *
                                                  (SV_BIS_ROW_HEADER_WORDS + stage->terms));
}

static const sv_word *weights_of(const sv_bis_row_header *row) {
    return (const sv_word *)(row + 1);
}

static const sv_bis_stage_header *next_stage(const sv_bis_stage_header *stage) {
    return (const sv_bis_stage_header *)row_of(stage, stage->outputs);
}

/* Whether the stage lies within `words`, and has no more than `scores` outputs. */
static bool stage_fits(const sv_bis_stage_header *stage, ptrdiff_t words, int32_t scores) {
    if (words < SV_BIS_STAGE_HEADER_WORDS || !sv_within(stage->terms, 1, SV_BIS_FEATURES) ||
        !sv_within(stage->outputs, 2, scores)) {
        return false;
    }
    const int32_t row_words = SV_BIS_ROW_HEADER_WORDS + stage->terms;
    return SV_BIS_STAGE_HEADER_WORDS + stage->terms + stage->outputs * row_words <= words;
}

/* Sets the bits of the stage's features. False if one does not exist. */
static bool select_features(const sv_bis_stage_header *stage, uint32_t *selected) {
    const sv_word *numbers = feature_numbers_of(stage);
    for (int32_t term = 0; term < stage->terms; term++) {
        if (!sv_within(numbers[term], 0, SV_BIS_FEATURES - 1)) {
            return false;
        }
        *selected |= UINT32_C(1) << numbers[term];
    }
    return true;
}

/* |weight| * limit, for any weight. */
static int64_t largest_term(int32_t weight, int32_t limit) {
    return sv_multiply(weight, weight < 0 ? -limit : limit);
}

static bool score_is_bounded(const sv_bis_row_header *row, int32_t terms) {
    int64_t worst = largest_term(row->bias, FEATURE_ONE);
    for (int32_t term = 0; term < terms; term++) {
        worst += largest_term(weights_of(row)[term], SV_BIS_FEATURE_LIMIT);
    }
    return sv_scale(worst, -SCORE_SHIFT) < SV_BIS_SCORE_LIMIT;
}

/* A stage leads to a label or to a later stage, so that every walk ends. */
static bool may_lead_to(const sv_table *table, int32_t stage_number, int32_t target) {
    if (target >= 0) {
        return sv_table_label(table, target) != NULL;
    }
    return target < -stage_number;
}

sv_status sv_stages_load(sv_bis *bis, sv_loader *loader) {
    const sv_section section = sv_table_section(loader->table, SV_BIS_STAGES_TAG);
    if (section.size == 0 || section.size % sizeof(sv_word) != 0) {
        return SV_ERR_MALFORMED;
    }
    bis->stages = (const sv_word *)section.data;
    const sv_word *end = bis->stages + section.size / sizeof(sv_word);
    const sv_bis_stage_header *stage = (const sv_bis_stage_header *)bis->stages;
    int32_t number = 0;
    int32_t scores_left = SV_BIS_SCORES;
    int32_t lowest_target = 0;
    for (; (const sv_word *)stage < end; stage = next_stage(stage), number++) {
        if (!stage_fits(stage, end - (const sv_word *)stage, scores_left) ||
            !select_features(stage, &bis->selected)) {
            return SV_ERR_MALFORMED;
        }
        scores_left -= stage->outputs;
        for (int32_t output = 0; output < stage->outputs; output++) {
            const sv_bis_row_header *row = row_of(stage, output);
            if (!may_lead_to(loader->table, number, row->target)) {
                return SV_ERR_MALFORMED;
            }
            if (!score_is_bounded(row, stage->terms)) {
                return SV_ERR_OVERFLOW;
            }
            lowest_target = sv_min(lowest_target, row->target);
        }
    }
    /* The furthest stage that any row leads to must exist. */
    return lowest_target > -number ? SV_OK : SV_ERR_MALFORMED;
}

/* bias + the sum of weight * feature. */
static int32_t score_of(const sv_bis_stage_header *stage, int32_t output, const int32_t *features) {
    const sv_bis_row_header *row = row_of(stage, output);
    int64_t sum = sv_multiply(row->bias, FEATURE_ONE);
    for (int32_t term = 0; term < stage->terms; term++) {
        sum += sv_multiply(weights_of(row)[term], features[feature_numbers_of(stage)[term]]);
    }
    return (int32_t)sv_scale(sum, -SCORE_SHIFT);
}

/* Returns the target of the highest score; of equal scores, the first. */
static int32_t run_stage(const sv_bis_stage_header *stage, int32_t *scores, sv_bis_result *result) {
    int32_t winner = 0;
    for (int32_t output = 0; output < stage->outputs; output++) {
        scores[output] = score_of(stage, output, result->features);
        if (scores[output] > scores[winner]) {
            winner = output;
        }
    }
    for (int32_t output = 0; output < stage->outputs; output++) {
        if (output != winner) {
            result->margin = sv_min(result->margin, scores[winner] - scores[output]);
        }
    }
    return row_of(stage, winner)->target;
}

void sv_stages_classify(const sv_bis *bis, sv_bis_result *result) {
    const sv_bis_stage_header *stage = (const sv_bis_stage_header *)bis->stages;
    int32_t number = 0;
    int32_t *scores = result->scores;
    result->margin = INT32_MAX;
    int32_t target = run_stage(stage, scores, result);
    while (target < 0) {
        scores += stage->outputs;
        for (; number < -target; number++) {
            stage = next_stage(stage);
        }
        target = run_stage(stage, scores, result);
    }
    result->label = target;
}
