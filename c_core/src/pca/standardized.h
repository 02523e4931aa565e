/* What the paper's method and the leave-out method share: standardized values, which are a wide
 * vector in Q14, and Hotelling's T2. */
#ifndef SENSORVET_PCA_STANDARDIZED_H
#define SENSORVET_PCA_STANDARDIZED_H

#include "../vector.h"
#include "standardized/schema.h"
#include "state.h"

typedef struct {
    sv_pca base;
    const sv_pca_statistics *statistics;
    sv_matrix components;
    int32_t *readings; /* the row as it was read */
    /* With estimates in place of its bad values. It is kept until the next row, where it stands in
     * for an unusable reading. */
    int32_t *repaired;
    sv_halfword *narrow; /* sv_pca_multiply()'s operand */
    int32_t *product;    /* and its result */
} sv_pca_standardized;

/* Fills in all but `base.judge`. */
void sv_pca_load_standardized(sv_pca_standardized *pca, sv_loader *loader);

/* Q8: an error over its limit. It stays below the score of an unusable reading. */
int32_t sv_pca_score(int32_t error, int32_t limit);

/* One block of a matrix times `values`, in Q14. The next product overwrites it. */
const int32_t *sv_pca_multiply(const sv_pca_standardized *pca, const sv_matrix *matrix,
                               int32_t block, const int32_t *values);

/* Of `repaired`: Q8, over its limit. */
int32_t sv_pca_t2(const sv_pca_standardized *pca);

/* Fills `readings` and `repaired`, and sets the result's T2. An unusable reading gets the highest
 * score, and its last value. */
void sv_pca_standardize(const sv_pca_standardized *pca, const int32_t *row, sv_pca_result *result);

/* Gives each bad variable its estimate from `repaired`, in counts. Returns true if T2 is over its
 * limit although none is bad. */
bool sv_pca_take_estimates(const sv_pca_standardized *pca, sv_pca_result *result);

#endif
