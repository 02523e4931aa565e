/* What the pca detector asks of each of its methods. */
#ifndef SENSORVET_PCA_STATE_H
#define SENSORVET_PCA_STATE_H

#include "../scores.h"
#include "schema.h"

/* This is the first member of each method's own state. */
struct sv_pca {
    int32_t width;
    /* Sets each variable's score and value. `result` comes as for a clean row, and gets all but its
     * verdict, its worst variable and those repaired. */
    void (*judge)(const sv_pca *pca, const int32_t *row, sv_pca_result *result);
    size_t result_size; /* the bytes of sv_pca_result that the runner passes on */
    /* The first of the arrays that change from row to row. They lie side by side, and a reset sets
     * all their `changing_size` bytes to zero. */
    sv_pca_variable *variables;
    size_t changing_size;
};

static inline bool sv_pca_is_bad(const sv_pca *pca, int32_t variable) {
    return pca->variables[variable].score > SV_SCORE_LIMIT;
}

/* How many records of so many words a section holds, up to `most`. Loading that number of them
 * refuses a section that is longer. */
static inline int32_t sv_pca_record_count(const sv_loader *loader, uint32_t tag, uint32_t words,
                                          int32_t most) {
    const uint32_t size = sv_table_section(loader->table, tag).size;
    return sv_min((int32_t)(size / sizeof(sv_word) / words), most);
}

/* Each reads its method's sections, and allocates its state first, then `variables`, then its other
 * arrays. It sets all of sv_pca but `changing_size`. The state is valid only if the loader ends
 * with SV_OK. */
void sv_pca_load_relations(sv_loader *loader);
void sv_pca_load_paper(sv_loader *loader);
void sv_pca_load_leave_out(sv_loader *loader);

#endif
