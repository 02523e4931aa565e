/* Written by tools/generate from schema/pca/legacy/leave_out.toml. */
#ifndef SENSORVET_PCA_LEGACY_LEAVE_OUT_SCHEMA_H
#define SENSORVET_PCA_LEGACY_LEAVE_OUT_SCHEMA_H

#include "../../schema.h"

/* clang-format off */
#define SV_PCA_MAX_GROUPS 8
/* The most replacements in one row. */
#define SV_PCA_ROUNDS 32
/* A bad value is estimated again until its error is within its limit over this. */
#define SV_PCA_REFINEMENT 32

/* One V x V matrix, which gives each variable's error against its estimate from all the others. */
#define SV_PCA_RESIDUALS_TAG SV_TAG('R', 'E', 'S', 'D')

/* A group is the variables that come from one gas sensor. */
#define SV_PCA_LEAD_TAG SV_TAG('L', 'E', 'A', 'D')
#define SV_PCA_LEAD_WORDS 2
typedef struct SV_MAY_ALIAS {
    int32_t variable; /* the one that is named first when the group fails; under V */
    int32_t limit;    /* Q14: for that one's error */
} sv_pca_lead;

static inline const sv_pca_lead *sv_pca_lead_load(sv_loader *loader, int32_t count) {
    const sv_pca_lead *words = (const sv_pca_lead *)sv_load_words(
        loader, SV_PCA_LEAD_TAG, count * SV_PCA_LEAD_WORDS,
        INT32_MIN, INT32_MAX);
    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {
        sv_require(loader, sv_within(words[i].variable, 0, 63) &&
            sv_within(words[i].limit, 0, SV_ONE(23)));
    }
    return words;
}

/* For each group, a V x V matrix that gives its errors against the variables outside it. */
#define SV_PCA_GROUPS_TAG SV_TAG('G', 'R', 'P', 'S')
/* clang-format on */

#endif
