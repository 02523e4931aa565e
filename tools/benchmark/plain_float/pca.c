/* The default method on a row that breaks no relation. It leaves out the search for a suspect. */
#include "../../../c_core/src/pca/relations/schema.h"
#include "fast_math.h"

typedef struct {
    int flags;
    float step, low, high, per_reach;
} column;

typedef struct {
    int flags, term_count;
    float offset, tolerance, freedom, widening;
} formula;

typedef struct {
    int place;
    float weight;
} term;

/* An unknown value has an error of NaN, which carries into every sum that uses it. */
typedef struct {
    float value, error;
} estimate;

typedef struct {
    float sum, error, limit, constant, doubt, previous, scatter;
    int votes, is_judged;
} relation;

typedef struct {
    estimate estimates[2 * (SV_PCA_MAX_VARIABLES + SV_PCA_MAX_FORMULAS)];
    relation relations[SV_PCA_MAX_FORMULAS];
    struct {
        float step, score, value;
        int votes, rows;
    } variables[SV_PCA_MAX_VARIABLES];
} relation_state;

ALWAYS_INLINE void take_logarithm(estimate *pair) {
    if (pair->value > pair->error) {
        pair[1].value = fast_log2(pair->value);
        pair[1].error = (1 / LN_2) * pair->error / (pair->value - pair->error);
    } else {
        pair[1].error = NAN;
    }
}

/* Returns the row's distance, or -1 if a value is missing or has no gas exchange. */
static float read_row(const column *columns, int width, const float *row, relation_state *state) {
    float distance = 0;
    int is_bad = 0;
    for (int i = 0; i < width; i++) {
        const int flags = columns[i].flags;
        const float value = row[i];
        estimate *pair = state->estimates + 2 * i;
        state->variables[i].value = value;
        state->variables[i].score = 0;
        state->variables[i].rows = 0;
        if (isnan(value) || ((flags & SV_PCA_TRAIT_ZERO_IS_BLANK) && value == 0)) {
            is_bad |= !(flags & SV_PCA_TRAIT_OPTIONAL) && isnan(value) &&
                      ((flags & SV_PCA_TRAIT_REQUIRED) || state->variables[i].step != 0);
            pair[0].error = pair[1].error = NAN;
            continue;
        }
        is_bad |= (flags & SV_PCA_TRAIT_GAS_FLOW) && value <= 0;
        if (state->variables[i].votes == 0 && state->variables[i].step == 0) {
            state->variables[i].step = columns[i].step;
        }
        pair->value = value;
        pair->error = flags & SV_PCA_TRAIT_TRUNCATED ? state->variables[i].step
                                                     : state->variables[i].step / 2;
        if (flags & SV_PCA_TRAIT_CONVERTS) {
            take_logarithm(pair);
        }
        if (value < columns[i].low || value > columns[i].high) {
            const float excess = larger(columns[i].low - value, value - columns[i].high);
            distance = larger(distance, excess * columns[i].per_reach);
        }
    }
    return is_bad ? -1 : distance;
}

static void learn_constant(const formula *each, relation *own) {
    if (own->votes == 0 && each->freedom != 0) {
        own->constant = limited(own->sum, each->freedom);
        own->doubt = own->error;
    }
    const float change = own->sum - own->constant;
    const int agrees = fabsf(change) <= own->limit;
    if (each->flags & SV_PCA_USE_LEARNS_SCATTER) {
        const float noise = smaller(fabsf(change), fabsf(change - own->previous)) -
                            (own->error - each->tolerance) / 2;
        if ((1 << SV_PCA_SCATTER_MARGIN_BITS) * noise <= (own->scatter + 1) * each->tolerance) {
            own->scatter = own->scatter > 0 ? own->scatter - 1 : 0;
        } else if (agrees || own->votes < SV_PCA_SETTLED_VOTES) {
            own->scatter = smaller(own->scatter + 1, SV_PCA_MAX_SCATTER);
        }
        own->previous = change;
    }
    if (own->votes < SV_PCA_SETTLED_VOTES) {
        own->votes += agrees ? 1 : -(own->votes > 0);
    }
    if (agrees && own->error < 2 * own->doubt) {
        const float share = 2 * own->error < own->doubt ? 1.0F / (1 << SV_PCA_FINER_ROW_SHIFT)
                                                        : 1.0F / (1 << SV_PCA_CONSTANT_SHIFT);
        own->constant += share * change;
        own->doubt += share * (own->error - own->doubt);
    }
}

static void learn_rounding(int width, const float *row, relation_state *state) {
    for (int i = 0; i < width; i++) {
        const float step = state->variables[i].step;
        int *votes = &state->variables[i].votes;
        if (*votes > -SV_PCA_SETTLED_VOTES && step >= 10 && !isnan(state->estimates[2 * i].error)) {
            if ((int)row[i] % (int)step == 0) {
                --*votes;
            } else if (*votes < 1) {
                *votes = 1;
            } else {
                state->variables[i].step = step / 10;
                *votes = 0;
            }
        }
    }
}

/* `model` has the numbers of columns and of formulas, then these, then the terms. The figure is the
 * row's score. */
void plain_pca(const float *restrict model, const float *restrict input, float *restrict memory,
               float *figures) {
    const int width = ((const int *)model)[0], count = ((const int *)model)[1];
    const column *columns = (const column *)(model + 2);
    const formula *formulas = (const formula *)(columns + width);
    const term *terms = (const term *)(formulas + count);
    relation_state *state = (relation_state *)memory;
    const float distance = read_row(columns, width, input, state);
    float highest = 0;
    for (int i = 0; i < count; terms += formulas[i++].term_count) {
        const formula *each = formulas + i;
        estimate *pair = state->estimates + 2 * (width + i);
        relation *own = state->relations + i;
        float sum = each->offset, error = each->tolerance;
        for (int n = 0; n < each->term_count; n++) {
            const estimate part = state->estimates[terms[n].place];
            sum += terms[n].weight * part.value;
            error += fabsf(terms[n].weight) * part.error;
        }
        own->is_judged = !isnan(error) && (each->flags & SV_PCA_USE_RELATION);
        if (isnan(error)) {
            pair[0].error = pair[1].error = NAN;
        } else if (own->is_judged) {
            const float constant = own->votes >= SV_PCA_FIRM_VOTES || each->freedom == 0
                                       ? own->constant
                                       : limited(sum, each->freedom);
            own->sum = sum;
            own->error = error;
            own->limit = error + own->doubt + own->scatter * each->tolerance;
            own->limit += each->widening * distance;
            if (!(each->flags & SV_PCA_USE_TIE_BREAK) &&
                fabsf(sum - constant) > highest * own->limit) {
                highest = fabsf(sum - constant) / own->limit;
            }
        } else if (each->flags & SV_PCA_USE_PRODUCT) {
            pair[1] = (estimate){sum, error};
            if (each->flags & SV_PCA_USE_CONVERTS) {
                pair->value = fast_exp2(limited(sum, LARGEST_POWER));
                pair->error = LN_2 * error * pair->value;
            }
        } else {
            *pair = (estimate){sum, error};
            if (each->flags & SV_PCA_USE_CONVERTS) {
                take_logarithm(pair);
            }
        }
    }
    *figures = highest;
    if (distance < 0 || distance > 1 || highest > 1) {
        return;
    }
    for (int i = 0; i < count; i++) {
        relation *own = state->relations + i;
        if (own->is_judged && (formulas[i].flags & SV_PCA_USE_TIE_BREAK)) {
            own->constant += (own->sum - own->constant) / (1 << SV_PCA_TREND_SHIFT);
        } else if (own->is_judged) {
            learn_constant(formulas + i, own);
        }
    }
    learn_rounding(width, input, state);
}
