/* The leave-out method. A row of `residuals` gives a variable's error against its estimate from
 * all the others. A block of `groups` gives a group's errors against the variables outside it. */
#include "../../standardized.h"
#include "schema.h"

typedef struct {
    sv_pca_standardized row;
    sv_matrix residuals;
    sv_matrix groups;
    const sv_pca_lead *leads;
    int32_t group_count;
    int32_t *without_group; /* the readings, with estimates in place of one group's */
} sv_pca_leave_out;

static const int32_t *errors_of(const sv_pca_leave_out *pca, const int32_t *values) {
    return sv_pca_multiply(&pca->row, &pca->residuals, 0, values);
}

/* A bad value throws the estimates of others off too, but by fewer of their usual errors. Those
 * that are bad already are estimated again until they agree with each other. */
static int32_t next_to_replace(const sv_pca_standardized *row, const int32_t *errors) {
    int32_t next = SV_PCA_NO_INDEX;
    int32_t highest = 0;
    for (int32_t i = 0; i < row->base.width; i++) {
        const int32_t size = sv_abs(errors[i]);
        const int32_t strictness = sv_pca_is_bad(&row->base, i) ? SV_PCA_REFINEMENT : 1;
        if (size * strictness <= row->statistics[i].limit) {
            continue;
        }
        const int32_t significance = sv_quick_ratio(size, row->statistics[i].spread, SV_SCORE_BITS);
        if (significance > highest) {
            highest = significance;
            next = i;
        }
    }
    return next;
}

static void replace_one_by_one(const sv_pca_leave_out *pca) {
    const sv_pca_standardized *row = &pca->row;
    sv_pca_variable *variables = row->base.variables;
    const int32_t *errors = errors_of(pca, row->repaired);
    for (int round = 0; round < SV_PCA_ROUNDS; round++) {
        const int32_t next = next_to_replace(row, errors);
        if (next == SV_PCA_NO_INDEX) {
            break;
        }
        row->repaired[next] = sv_clamp32(row->repaired[next] - errors[next], SV_WIDE_LIMIT);
        variables[next].score = sv_max(variables[next].score, SV_SCORE_LIMIT + 1);
        errors = errors_of(pca, row->repaired);
    }
    /* A value that was replaced is scored by how far it moved. No other counts as bad. */
    for (int32_t i = 0; i < row->base.width; i++) {
        const int32_t limit = row->statistics[i].limit;
        if (!sv_pca_is_bad(&row->base, i)) {
            variables[i].score = sv_min(sv_pca_score(errors[i], limit), SV_SCORE_LIMIT);
        } else if (variables[i].score != SV_PCA_MISSING_SCORE) {
            variables[i].score = sv_pca_score(row->readings[i] - row->repaired[i], limit);
        }
    }
}

/* Fills `without_group`. */
static void estimate_group(const sv_pca_leave_out *pca, int32_t group) {
    const int32_t *errors = sv_pca_multiply(&pca->row, &pca->groups, group, pca->row.readings);
    for (int32_t i = 0; i < pca->row.base.width; i++) {
        pca->without_group[i] = sv_clamp32(pca->row.readings[i] - errors[i], SV_WIDE_LIMIT);
    }
}

/* A group has failed if its lead variable is off although single repairs left it alone, and if
 * nothing else is off once the group is replaced. Otherwise its score is 0. */
static int32_t score_group(const sv_pca_leave_out *pca, int32_t group) {
    const sv_pca_lead *lead = pca->leads + group;
    estimate_group(pca, group);
    const int32_t error = pca->row.repaired[lead->variable] - pca->without_group[lead->variable];
    const int32_t score = sv_pca_score(error, lead->limit);
    if (score <= SV_SCORE_LIMIT) {
        return 0;
    }
    const int32_t *errors = errors_of(pca, pca->without_group);
    for (int32_t i = 0; i < pca->row.base.width; i++) {
        if (sv_abs(errors[i]) > pca->row.statistics[i].limit) {
            return 0;
        }
    }
    return score;
}

static int32_t failed_group(const sv_pca_leave_out *pca) {
    int32_t failed = SV_PCA_NO_INDEX;
    int32_t highest = 0;
    for (int32_t group = 0; group < pca->group_count; group++) {
        const int32_t score = score_group(pca, group);
        if (score > highest) {
            highest = score;
            failed = group;
        }
    }
    return failed;
}

/* An unusable reading stays bad, and the lead variable is named first. */
static void replace_group(const sv_pca_leave_out *pca, int32_t group) {
    const sv_pca_standardized *row = &pca->row;
    sv_pca_variable *variables = row->base.variables;
    int32_t highest = SV_SCORE_LIMIT + 1;
    estimate_group(pca, group);
    for (int32_t i = 0; i < row->base.width; i++) {
        row->repaired[i] = pca->without_group[i];
        const int32_t score =
            sv_pca_score(row->readings[i] - row->repaired[i], row->statistics[i].limit);
        const bool is_unusable = variables[i].score == SV_PCA_MISSING_SCORE;
        variables[i].score = is_unusable ? sv_max(score, SV_SCORE_LIMIT + 1) : score;
        highest = sv_max(highest, score);
    }
    variables[pca->leads[group].variable].score = highest + 1;
}

static void judge_by_residuals(const sv_pca *base, const int32_t *row, sv_pca_result *result) {
    const sv_pca_leave_out *pca = (const sv_pca_leave_out *)base;
    sv_pca_standardize(&pca->row, row, result);
    replace_one_by_one(pca);
    result->group = failed_group(pca);
    if (result->group != SV_PCA_NO_INDEX) {
        replace_group(pca, result->group);
    }
    if (sv_pca_take_estimates(&pca->row, result)) {
        result->reason = SV_PCA_FAR_OUT;
    }
}

void sv_pca_load_leave_out(sv_loader *loader) {
    sv_pca_leave_out *state = (sv_pca_leave_out *)sv_allocate(loader, 1, sizeof *state);
    sv_pca_leave_out fresh = {.row = {.base = {.judge = judge_by_residuals}}};
    sv_pca_load_standardized(&fresh.row, loader);
    const int32_t width = fresh.row.base.width;
    fresh.group_count =
        sv_pca_record_count(loader, SV_PCA_LEAD_TAG, SV_PCA_LEAD_WORDS, SV_PCA_MAX_GROUPS);
    fresh.leads = sv_pca_lead_load(loader, fresh.group_count);
    fresh.residuals = sv_load_matrix(loader, SV_PCA_RESIDUALS_TAG, 1, width);
    sv_require(loader, fresh.residuals.rows == width);
    if (fresh.group_count > 0) {
        fresh.groups = sv_load_matrix(loader, SV_PCA_GROUPS_TAG, fresh.group_count, width);
        sv_require(loader, fresh.groups.rows == width);
    }
    for (int32_t group = 0; loader->status == SV_OK && group < fresh.group_count; group++) {
        sv_require(loader, fresh.leads[group].variable < width);
    }
    fresh.without_group = (int32_t *)sv_allocate(loader, width, sizeof(int32_t));
    if (state != NULL) {
        *state = fresh;
    }
}
