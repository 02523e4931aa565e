#include "formulas.h"

/* value * weight / 2^14, rounded down. In two parts, it needs no 64 bits. */
static inline int32_t weigh(int32_t value, int32_t weight) {
    const int32_t high = value >> SV_PCA_WEIGHT_BITS;
    const int32_t low = value & (SV_ONE(SV_PCA_WEIGHT_BITS) - 1);
    return high * weight + (low * weight >> SV_PCA_WEIGHT_BITS);
}

static int32_t logarithm(int32_t value) {
    return sv_word_log2((uint32_t)sv_max(value, 1)) >> (SV_PCA_FINE_LOG_BITS - SV_PCA_LOG_BITS);
}

static int32_t power_of_two(int32_t power) {
    const int32_t bounded = sv_clamp32(power, SV_PCA_VALUE_BITS * SV_ONE(SV_PCA_LOG_BITS));
    return sv_exp2(bounded * SV_ONE(SV_PCA_FINE_LOG_BITS - SV_PCA_LOG_BITS), 0);
}

/* error / (value - error) / ln 2 */
static int32_t error_of_logarithm(const sv_pca_estimate *linear) {
    if (linear->error < 0) {
        return SV_PCA_NO_VALUE;
    }
    if (linear->value <= linear->error) {
        /* A value that is surely negative breaks any product, as 1 count with no error. One that
         * may be zero says nothing. */
        return linear->value < -linear->error ? 0 : SV_PCA_NO_VALUE;
    }
    uint32_t error = (uint32_t)linear->error;
    uint32_t least = (uint32_t)(linear->value - linear->error);
    if (error >> SV_PCA_SMALL_ERROR_BITS != 0) {
        const int down = SV_PCA_VALUE_BITS - SV_PCA_SMALL_ERROR_BITS;
        error >>= down;
        least = (least >> down) + 1;
    }
    const uint32_t quotient = error * (uint32_t)SV_PCA_LOG2_E / least;
    return quotient < (uint32_t)SV_PCA_LARGEST ? (int32_t)quotient : SV_PCA_LARGEST;
}

static void take_logarithm(sv_pca_estimate *node) {
    node[SV_PCA_LOGARITHMIC].value = logarithm(node[SV_PCA_LINEAR].value);
    node[SV_PCA_LOGARITHMIC].error = error_of_logarithm(node + SV_PCA_LINEAR);
}

/* Its error is value * min(the logarithm's error * ln 2, 1). */
static void take_power(sv_pca_estimate *node) {
    const sv_pca_estimate *power = node + SV_PCA_LOGARITHMIC;
    sv_pca_estimate *linear = node + SV_PCA_LINEAR;
    linear->value = power_of_two(power->value);
    if (power->error < 0) {
        linear->error = SV_PCA_NO_VALUE;
        return;
    }
    const int32_t share =
        power->error * SV_PCA_LN_2 >> (SV_PCA_LOG_BITS + SV_PCA_LN_2_BITS - SV_PCA_WEIGHT_BITS);
    linear->error = weigh(linear->value, sv_min(share, SV_ONE(SV_PCA_WEIGHT_BITS)));
}

/* excess / reach, where the excess is what lies outside the training range. */
static int32_t distance_of(const sv_pca_column *column, int32_t value) {
    const int32_t excess = sv_max(column->low - value, value - column->high);
    if (excess <= 0) {
        return 0;
    }
    /* Each side of the division takes half of the fraction bits, so that it fits in 32. */
    const int half = SV_PCA_DISTANCE_BITS / 2;
    return (int32_t)(((uint32_t)excess << half) / (((uint32_t)column->reach >> half) + 1));
}

void sv_pca_set(const sv_pca_relations *pca, int32_t variable, int32_t value) {
    const sv_pca_column *column = pca->columns + variable;
    sv_pca_column_state *state = pca->column_states + variable;
    sv_pca_estimate *node = sv_pca_node(pca, variable);
    if (value == SV_MISSING) {
        state->distance = 0;
        node[SV_PCA_LINEAR].error = SV_PCA_NO_VALUE;
        node[SV_PCA_LOGARITHMIC].error = SV_PCA_NO_VALUE;
        return;
    }
    value = sv_clamp32(value, SV_FULL_SCALE);
    state->distance = distance_of(column, value);
    const bool is_truncated = (column->flags & SV_PCA_TRAIT_TRUNCATED) != 0;
    node[SV_PCA_LINEAR].value = value;
    node[SV_PCA_LINEAR].error = is_truncated ? state->step : (state->step + 1) >> 1;
    if ((column->flags & SV_PCA_TRAIT_CONVERTS) != 0) {
        take_logarithm(node);
    }
}

int32_t sv_pca_farthest(const sv_pca_relations *pca) {
    int32_t distance = 0;
    for (int32_t i = 0; i < pca->base.width; i++) {
        distance = sv_max(distance, pca->column_states[i].distance);
    }
    return distance;
}

/* value = offset + the sum of weight * value, and error = tolerance + that of |weight| * error */
static void add_up(const sv_pca_relations *pca, const sv_pca_formula *formula,
                   sv_pca_estimate *sum) {
    const sv_word *term = pca->terms + formula->first_term;
    const sv_word *end = term + formula->term_count;
    int32_t value = formula->offset;
    int32_t error = formula->tolerance;
    do {
        const sv_pca_estimate *operand = pca->estimates + sv_pca_operand(*term);
        const int32_t weight = sv_pca_weight(*term);
        if (operand->error < 0) {
            sum->error = SV_PCA_NO_VALUE;
            return;
        }
        /* Most weights are 1 or -1, and need no multiplication. */
        if (sv_abs(weight) == SV_ONE(SV_PCA_WEIGHT_BITS)) {
            value += weight > 0 ? operand->value : -operand->value;
            error += operand->error;
        } else {
            value += weigh(operand->value, weight);
            error += weigh(operand->error, sv_abs(weight));
        }
    } while (++term != end); /* it has at least one */
    sum->value = sv_clamp_bits(value, SV_PCA_VALUE_BITS);
    sum->error = sv_min(error, SV_PCA_LARGEST);
}

/* |sum - constant| / (error + doubt + scatter * tolerance + widening * distance) */
static int32_t score_relation(const sv_pca_formula *formula, sv_pca_relation *relation,
                              const sv_pca_estimate *sum, int32_t distance) {
    /* Until the constant is learned, any within its freedom will do. */
    const int32_t constant = sv_pca_is_firm(formula, relation)
                                 ? relation->constant
                                 : sv_clamp32(sum->value, formula->freedom);
    relation->residual = sum->value - constant;
    /* The 1 keeps it from being zero. */
    int32_t limit = 1 + sum->error + relation->doubt + relation->scatter * formula->tolerance;
    if (formula->widening != 0) {
        limit += weigh(formula->widening, distance);
    }
    relation->limit = limit;
    const uint32_t size = (uint32_t)sv_min(sv_abs(relation->residual), SV_PCA_LARGEST_RESIDUAL);
    const int32_t score = (int32_t)((size << SV_SCORE_BITS) / (uint32_t)limit);
    return sv_min(score, SV_PCA_HIGHEST_RELATION_SCORE);
}

/* From a formula's sum to its other estimate. */
static void convert(const sv_pca_formula *formula, sv_pca_estimate *node) {
    if (sv_pca_form_of(formula) == SV_PCA_LINEAR) {
        take_logarithm(node);
    } else {
        take_power(node);
    }
}

int32_t sv_pca_evaluate(const sv_pca_relations *pca, int32_t variable, int32_t distance) {
    const sv_pca_formula *formula = pca->formulas;
    sv_pca_relation *relation = pca->relations;
    sv_pca_estimate *node = sv_pca_node(pca, pca->base.width);
    int32_t worst = SV_PCA_NO_INDEX;
    int32_t highest = SV_PCA_NO_VALUE;
    for (int32_t i = 0; i < pca->formula_count; i++, formula++, relation++, node += SV_PCA_FORMS) {
        if (variable != SV_PCA_ALL && !sv_pca_depends(formula, variable)) {
            continue;
        }
        const int32_t flags = formula->flags;
        sv_pca_estimate *sum = node + sv_pca_form_of(formula);
        int32_t score = SV_PCA_NO_VALUE;
        add_up(pca, formula, sum);
        if ((flags & SV_PCA_USE_CONVERTS) != 0) {
            convert(formula, node);
        } else if ((flags & SV_PCA_USE_RELATION) != 0 && sum->error >= 0) {
            score = score_relation(formula, relation, sum, distance);
            if (score > highest && (flags & SV_PCA_USE_TIE_BREAK) == 0) {
                highest = score;
                worst = i;
            }
        }
        relation->score = score;
    }
    return worst;
}

/* The first term through which a formula depends on a variable, or NULL. */
static const sv_word *term_with(const sv_pca_relations *pca, const sv_pca_formula *formula,
                                int32_t variable) {
    const int32_t width = pca->base.width;
    for (int32_t i = 0; i < formula->term_count; i++) {
        const sv_word *term = pca->terms + formula->first_term + i;
        const int32_t node = sv_pca_operand(*term) / SV_PCA_FORMS;
        const bool has_variable = node < width
                                      ? node == variable
                                      : sv_pca_depends(pca->formulas + (node - width), variable);
        if (has_variable && sv_pca_weight(*term) != 0) {
            return term;
        }
    }
    return NULL;
}

/* What a term's operand must come to, to lower their sum by `excess`: value - excess / weight. */
static int32_t wanted_of(const sv_pca_relations *pca, const sv_word *term, int32_t excess,
                         sv_pca_form form) {
    const int32_t change = sv_word_ratio(excess, sv_pca_weight(*term), SV_PCA_WEIGHT_BITS);
    const int32_t wanted =
        pca->estimates[sv_pca_operand(*term)].value - sv_clamp32(change, SV_PCA_LARGEST);
    if (sv_pca_operand(*term) % SV_PCA_FORMS == (int32_t)form) {
        return wanted;
    }
    return form == SV_PCA_LINEAR ? power_of_two(wanted) : logarithm(wanted);
}

/* Goes down from the relation to the variable, through the formulas that lie between them. */
int32_t sv_pca_solve(const sv_pca_relations *pca, int32_t relation, int32_t variable) {
    int32_t excess = pca->relations[relation].residual;
    const sv_word *term = term_with(pca, pca->formulas + relation, variable);
    while (term != NULL) {
        const int32_t node = sv_pca_operand(*term) / SV_PCA_FORMS;
        if (node == variable) {
            return sv_clamp32(wanted_of(pca, term, excess, SV_PCA_LINEAR), SV_FULL_SCALE);
        }
        const sv_pca_formula *inner = pca->formulas + (node - pca->base.width);
        const sv_pca_form form = sv_pca_form_of(inner);
        excess = sv_pca_node(pca, node)[form].value - wanted_of(pca, term, excess, form);
        term = term_with(pca, inner, variable);
    }
    /* The table claims a dependence that none of the terms has. */
    return sv_pca_node(pca, variable)[SV_PCA_LINEAR].value;
}
