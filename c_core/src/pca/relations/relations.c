/* The default method: a row is held to sparse relations among its variables. */
#include "formulas.h"

/* Sets each variable to its reading. Returns true if one is bad in itself. */
static bool read_row(const sv_pca_relations *pca, const int32_t *row, sv_pca_result *result) {
    const sv_pca_column *column = pca->columns;
    sv_pca_column_state *state = pca->column_states;
    sv_pca_variable *variable = pca->base.variables;
    const int32_t width = pca->base.width;
    bool is_any_bad = false;
    for (int32_t i = 0; i < width; i++, column++, state++, variable++) {
        const int32_t flags = column->flags;
        const int32_t reading = row[i];
        const bool is_blank = reading == 0 && (flags & SV_PCA_TRAIT_ZERO_IS_BLANK) != 0;
        /* In a product, zero can only be a dropout. */
        const bool is_dropout = reading == 0 && (flags & SV_PCA_TRAIT_CONVERTS) != 0;
        const int32_t value = is_blank || is_dropout ? SV_MISSING : reading;
        /* A variable is expected from when it has a step. */
        if (state->step == 0 && (value != SV_MISSING || (flags & SV_PCA_TRAIT_REQUIRED) != 0)) {
            state->step = column->step;
        }
        variable->value = reading;
        variable->score = 0;
        if (reading <= 0 && reading != SV_MISSING && (flags & SV_PCA_TRAIT_GAS_FLOW) != 0) {
            result->label = SV_PCA_NO_GAS_EXCHANGE;
            variable->score = SV_PCA_MISSING_SCORE;
            is_any_bad = true;
        } else if (value == SV_MISSING && state->step != 0 && !is_blank &&
                   (flags & SV_PCA_TRAIT_OPTIONAL) == 0) {
            variable->score = SV_PCA_MISSING_SCORE;
            is_any_bad = true;
        }
        sv_pca_set(pca, i, value);
    }
    return is_any_bad;
}

static void judge_by_relations(const sv_pca *base, const int32_t *row, sv_pca_result *result) {
    const sv_pca_relations *pca = (const sv_pca_relations *)base;
    const bool has_bad_reading = read_row(pca, row, result);
    if (result->label == SV_PCA_NO_GAS_EXCHANGE) {
        return;
    }
    const int32_t farthest = sv_pca_farthest(pca);
    result->t2 = sv_pca_distance_score(farthest);
    result->t2_repaired = result->t2;
    const int32_t distance = sv_min(farthest, SV_PCA_FAR);
    result->relation = sv_pca_evaluate(pca, SV_PCA_ALL, distance);
    if (result->relation != SV_PCA_NO_INDEX) {
        result->score = pca->relations[result->relation].score;
    }
    const bool is_clean = !has_bad_reading && result->score <= SV_SCORE_LIMIT;
    if (farthest > SV_PCA_FAR) {
        result->reason = SV_PCA_FAR_OUT;
    } else {
        result->reason = (int32_t)sv_pca_learn(pca, is_clean);
    }
    if (!is_clean) {
        sv_pca_isolate(pca, row, distance, result);
    }
}

/* Each formula's terms must lie within their section, and be of earlier nodes. */
static const sv_word *load_terms(const sv_pca_relations *pca, sv_loader *loader) {
    const sv_section section = sv_table_section(loader->table, SV_PCA_TERMS_TAG);
    const sv_word *terms = (const sv_word *)section.data;
    const int32_t count = (int32_t)(section.size / sizeof *terms);
    sv_require(loader, section.size % sizeof *terms == 0);
    for (int32_t i = 0; i < pca->formula_count && loader->status == SV_OK; i++) {
        const sv_pca_formula *formula = pca->formulas + i;
        const int32_t node = pca->base.width + i;
        for (int32_t n = formula->first_term; n < formula->first_term + formula->term_count; n++) {
            sv_require(loader, n < count && sv_pca_operand(terms[n]) < SV_PCA_FORMS * node);
        }
    }
    return terms;
}

void sv_pca_load_relations(sv_loader *loader) {
    const int32_t width =
        sv_pca_record_count(loader, SV_PCA_COLUMN_TAG, SV_PCA_COLUMN_WORDS, SV_PCA_MAX_VARIABLES);
    const int32_t count =
        sv_pca_record_count(loader, SV_PCA_FORMULA_TAG, SV_PCA_FORMULA_WORDS, SV_PCA_MAX_FORMULAS);
    sv_require(loader, width > 0);
    sv_pca_relations fresh = {
        .base = {.width = width, .judge = judge_by_relations, .result_size = sizeof(sv_pca_result)},
        .formula_count = count,
    };
    fresh.columns = sv_pca_column_load(loader, width);
    fresh.formulas = sv_pca_formula_load(loader, count);
    fresh.terms = load_terms(&fresh, loader);

    sv_pca_relations *state = (sv_pca_relations *)sv_allocate(loader, 1, sizeof *state);
    fresh.base.variables = (sv_pca_variable *)sv_allocate(loader, width, sizeof(sv_pca_variable));
    fresh.column_states =
        (sv_pca_column_state *)sv_allocate(loader, width, sizeof(sv_pca_column_state));
    fresh.estimates = (sv_pca_estimate *)sv_allocate(loader, SV_PCA_FORMS * (width + count),
                                                     sizeof(sv_pca_estimate));
    fresh.relations = (sv_pca_relation *)sv_allocate(loader, count, sizeof(sv_pca_relation));
    if (state != NULL) {
        *state = fresh;
    }
}
