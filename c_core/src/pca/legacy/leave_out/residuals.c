/* The leave-out method. A row of the RESD matrix gives a variable's error against its estimate
 * from all the others. A block of GRPS gives a group's errors against the variables outside it. */
#include "../../standardized.h"

enum { LEAD, GROUP_LIMIT, GROUP_WORDS };
enum { ROUNDS = 32, MOST_GROUPS = 8, NONE = -1 };

/* A bad value throws the estimates of others off too, but by fewer of their usual errors. Those
 * that are bad already are estimated again until they agree with each other. */
static int32_t next_to_replace(const sv_pca *pca) {
    int32_t next = NONE;
    int32_t highest = 0;
    for (int32_t i = 0; i < pca->width; i++) {
        const sv_word *words = sv_pca_words(pca, i);
        const int32_t size = sv_abs(pca->wide[i]);
        if (size * (sv_pca_is_bad(pca, i) ? 32 : 1) > words[SV_PCA_LIMIT]) {
            const int32_t significance = sv_quick_ratio(size, words[SV_PCA_SPREAD], 8);
            next = significance > highest ? i : next;
            highest = sv_max(highest, significance);
        }
    }
    return next;
}

static void replace_one_by_one(const sv_pca *pca) {
    sv_pca_multiply(pca, &pca->residuals, 0, pca->repaired);
    for (int round = 0; round < ROUNDS; round++) {
        const int32_t next = next_to_replace(pca);
        if (next == NONE) {
            break;
        }
        pca->repaired[next] = sv_clamp32(pca->repaired[next] - pca->wide[next], SV_WIDE_LIMIT);
        pca->variables[next].score = sv_max(pca->variables[next].score, SV_SCORE_LIMIT + 1);
        sv_pca_multiply(pca, &pca->residuals, 0, pca->repaired);
    }
    for (int32_t i = 0; i < pca->width; i++) {
        const bool replaced = sv_pca_is_bad(pca, i);
        if (pca->variables[i].score != SV_HIGHEST_SCORE) {
            const int32_t error = replaced ? pca->readings[i] - pca->repaired[i] : pca->wide[i];
            const int32_t score = sv_pca_score(error, sv_pca_words(pca, i)[SV_PCA_LIMIT]);
            pca->variables[i].score = replaced ? score : sv_min(score, SV_SCORE_LIMIT);
        }
    }
}

/* Leaves the readings, with the group's estimated, in `trial`. */
static void estimate_group(const sv_pca *pca, int32_t group) {
    sv_pca_multiply(pca, &pca->groups, group, pca->readings);
    for (int32_t i = 0; i < pca->width; i++) {
        pca->trial[i] = sv_clamp32(pca->readings[i] - pca->wide[i], SV_WIDE_LIMIT);
    }
}

/* A group has failed if its lead variable is off although single repairs left it alone, and if
 * nothing else is off once the group is replaced. */
static int32_t score_group(const sv_pca *pca, int32_t group) {
    const sv_word *words = pca->leads + (ptrdiff_t)group * GROUP_WORDS;
    estimate_group(pca, group);
    const int32_t score =
        sv_pca_score(pca->repaired[words[LEAD]] - pca->trial[words[LEAD]], words[GROUP_LIMIT]);
    if (score <= SV_SCORE_LIMIT) {
        return 0;
    }
    sv_pca_multiply(pca, &pca->residuals, 0, pca->trial);
    for (int32_t i = 0; i < pca->width; i++) {
        if (sv_abs(pca->wide[i]) > sv_pca_words(pca, i)[SV_PCA_LIMIT]) {
            return 0;
        }
    }
    return score;
}

static void replace_group(const sv_pca *pca, int32_t group) {
    int32_t highest = SV_SCORE_LIMIT + 1;
    estimate_group(pca, group);
    for (int32_t i = 0; i < pca->width; i++) {
        const int32_t score =
            sv_pca_score(pca->readings[i] - pca->trial[i], sv_pca_words(pca, i)[SV_PCA_LIMIT]);
        pca->repaired[i] = pca->trial[i];
        const bool unusable = pca->variables[i].score == SV_HIGHEST_SCORE;
        pca->variables[i].score = unusable && score <= SV_SCORE_LIMIT ? SV_SCORE_LIMIT + 1 : score;
        highest = score > highest ? score : highest;
    }
    pca->variables[pca->leads[group * GROUP_WORDS + LEAD]].score = highest + 1;
}

static void judge_by_residuals(const sv_pca *pca, const int32_t *row, sv_pca_result *result) {
    int32_t failed = NONE;
    int32_t highest = 0;
    sv_pca_standardize(pca, row, result);
    replace_one_by_one(pca);
    for (int32_t group = 0; group < pca->group_count; group++) {
        const int32_t score = score_group(pca, group);
        failed = score > highest ? group : failed;
        highest = score > highest ? score : highest;
    }
    if (failed != NONE) {
        replace_group(pca, failed);
    }
    result->group = failed;
    result->reason = sv_pca_take_estimates(pca, result) ? SV_PCA_FAR_OUT : SV_PCA_JUDGED;
}

void sv_pca_load_leave_out(sv_pca *pca, sv_loader *loader) {
    pca->judge = judge_by_residuals;
    sv_pca_load_standardized(pca, loader);
    const uint32_t size = sv_table_section(loader->table, SV_TAG('L', 'E', 'A', 'D')).size;
    pca->group_count = sv_min((int32_t)(size / sizeof(sv_word) / GROUP_WORDS), MOST_GROUPS);
    pca->leads = sv_load_words(loader, SV_TAG('L', 'E', 'A', 'D'), pca->group_count * GROUP_WORDS,
                               0, SV_WIDE_LIMIT);
    pca->residuals = sv_load_matrix(loader, SV_TAG('R', 'E', 'S', 'D'), 1, pca->width);
    sv_require(loader, pca->residuals.rows == pca->width);
    if (pca->group_count > 0) {
        pca->groups =
            sv_load_matrix(loader, SV_TAG('G', 'R', 'P', 'S'), pca->group_count, pca->width);
        sv_require(loader, pca->groups.rows == pca->width);
    }
    for (int32_t group = 0; loader->status == SV_OK && group < pca->group_count; group++) {
        sv_require(loader, pca->leads[group * GROUP_WORDS + LEAD] < pca->width);
    }
}
