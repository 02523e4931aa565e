/* What the detector learns from the recording itself: each column's rounding, each relation's
 * constant, and the scatter of an export whose columns were averaged one by one. */
#include "formulas.h"

/* A step is a power of ten, and readings that are no multiples of it vote for a finer one. */
static void vote_on_step(sv_pca_column_state *column, int32_t reading) {
    const uint32_t step = (uint32_t)column->step;
    if ((uint32_t)sv_abs(reading) % step == 0) {
        column->votes--;
        return;
    }
    column->votes = sv_max(column->votes, 0) + 1;
    if (column->votes == SV_PCA_OFF_GRID_VOTES) {
        column->step = (int32_t)(step / 10);
        column->votes = 0;
    }
}

static void learn_roundings(const sv_pca_relations *pca) {
    const int32_t width = pca->base.width;
    sv_pca_column_state *column = pca->column_states;
    const sv_pca_estimate *node = pca->estimates;
    for (int32_t i = 0; i < width; i++, column++, node += SV_PCA_FORMS) {
        const bool is_settled = column->votes <= -SV_PCA_SETTLED_VOTES;
        if (!is_settled && column->step >= 10 && node[SV_PCA_LINEAR].error >= 0) {
            vote_on_step(column, node[SV_PCA_LINEAR].value);
        }
    }
}

/* Follows the median of the noise: the change from the constant, less half of what rounding
 * explains. A lasting fault is no scatter, so the change from the last row counts if it is less. */
static void learn_scatter(sv_pca_relation *relation, int32_t tolerance, int32_t error,
                          int32_t change, bool may_grow) {
    const int32_t rounding = error - tolerance;
    const int32_t size = sv_min(sv_abs(change), sv_abs(change - relation->previous));
    const int32_t median = (relation->scatter + 1) * tolerance >> SV_PCA_SCATTER_MARGIN_BITS;
    if (size - (rounding >> 1) <= median) {
        relation->scatter = sv_max(relation->scatter - 1, 0);
    } else if (may_grow) {
        relation->scatter = sv_min(relation->scatter + 1, SV_PCA_MAX_SCATTER);
    }
    relation->previous = change;
}

/* A constant with no votes starts afresh from this row. Then it is an average of those that agree
 * with it. */
static void learn_constant(const sv_pca_formula *formula, sv_pca_relation *relation,
                           sv_pca_estimate sum) {
    if (relation->votes == 0 && formula->freedom != 0) {
        relation->constant = sv_clamp32(sum.value, formula->freedom);
        relation->doubt = sum.error;
    }
    const int32_t change = sum.value - relation->constant;
    const bool agrees = sv_abs(change) <= relation->limit;
    const bool is_settled = relation->votes == SV_PCA_SETTLED_VOTES;
    if ((formula->flags & SV_PCA_USE_LEARNS_SCATTER) != 0) {
        learn_scatter(relation, formula->tolerance, sum.error, change, agrees || !is_settled);
    }
    if (!is_settled) {
        relation->votes = agrees ? relation->votes + 1 : sv_max(relation->votes - 1, 0);
    }
    /* A row that is rounded much more coarsely than those before it does not count, and so a fixed
     * constant, which has no doubt, never moves. One that is much finer counts for more. */
    if (agrees && sum.error < 2 * relation->doubt) {
        const bool is_finer = 2 * sum.error < relation->doubt;
        const int shift = is_finer ? SV_PCA_FINER_ROW_SHIFT : SV_PCA_CONSTANT_SHIFT;
        relation->constant += change >> shift;
        relation->doubt += (sum.error - relation->doubt) >> shift;
    }
}

sv_pca_reason sv_pca_learn(const sv_pca_relations *pca, bool is_clean) {
    if (is_clean) {
        learn_roundings(pca);
    }
    const int32_t count = pca->formula_count;
    const sv_pca_formula *formula = pca->formulas;
    sv_pca_relation *relation = pca->relations;
    const sv_pca_estimate *node = sv_pca_node(pca, pca->base.width);
    /* A table with no relations judges by range alone. */
    sv_pca_reason reason = count == 0 ? SV_PCA_JUDGED : SV_PCA_NO_RELATION;
    for (int32_t i = 0; i < count; i++, formula++, relation++, node += SV_PCA_FORMS) {
        if (relation->score < 0) {
            continue;
        }
        const sv_pca_estimate sum = node[sv_pca_form_of(formula)];
        if ((formula->flags & SV_PCA_USE_TIE_BREAK) == 0) {
            if (reason != SV_PCA_JUDGED) {
                reason = sv_pca_is_firm(formula, relation) ? SV_PCA_JUDGED : SV_PCA_LEARNING;
            }
            learn_constant(formula, relation, sum);
        } else if (is_clean) {
            relation->constant += (sum.value - relation->constant) >> SV_PCA_TREND_SHIFT;
        }
    }
    return reason;
}
