/* Written by tools/generate from schema/pca/standardized.toml. */
#ifndef SENSORVET_PCA_STANDARDIZED_SCHEMA_H
#define SENSORVET_PCA_STANDARDIZED_SCHEMA_H

#include "../schema.h"

/* clang-format off */
/* The fraction bits of a standardized value. */
#define SV_PCA_STANDARD_BITS 14
/* Those of a reading that is standardized as it is, and not by its logarithm. */
#define SV_PCA_LINEAR_BITS 6
#define SV_PCA_LARGEST_STATISTIC (INT32_C(1) << 30)

/* Let x be its reading in Q6, or the base-2 logarithm of the reading in Q24. Then its
 * standardized value is (x - mean) / deviation. */
#define SV_PCA_STATISTICS_TAG SV_TAG('V', 'A', 'R', 'S')
#define SV_PCA_STATISTICS_WORDS 5
typedef struct SV_MAY_ALIAS {
    int32_t is_logarithmic; /* 1 if x is the logarithm, and otherwise 0 */
    int32_t mean;           /* of x in training */
    int32_t deviation;      /* likewise */
    int32_t limit;          /* Q14: the error of its estimate above which it is bad */
    int32_t spread;         /* Q14: the usual error of its estimate */
} sv_pca_statistics;

static inline const sv_pca_statistics *sv_pca_statistics_load(sv_loader *loader, int32_t count) {
    const sv_pca_statistics *words = (const sv_pca_statistics *)sv_load_words(
        loader, SV_PCA_STATISTICS_TAG, count * SV_PCA_STATISTICS_WORDS,
        -SV_ONE(30), SV_ONE(30));
    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {
        sv_require(loader, sv_within(words[i].deviation, 1, SV_ONE(30)) &&
            sv_within(words[i].limit, 1, SV_ONE(30)) &&
            sv_within(words[i].spread, 1, SV_ONE(30)));
    }
    return words;
}

/* One matrix: the principal components, scaled so that T2 is 1 at its limit. */
#define SV_PCA_COMPONENTS_TAG SV_TAG('C', 'O', 'M', 'P')
/* clang-format on */

#endif
