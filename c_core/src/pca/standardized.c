#include "standardized.h"

void sv_pca_load_standardized(sv_pca_standardized *pca, sv_loader *loader) {
    const int32_t width = sv_pca_record_count(loader, SV_PCA_STATISTICS_TAG,
                                              SV_PCA_STATISTICS_WORDS, SV_PCA_MAX_VARIABLES);
    pca->statistics = sv_pca_statistics_load(loader, width);
    pca->components = sv_load_matrix(loader, SV_PCA_COMPONENTS_TAG, 1, width);
    sv_require(loader, width >= SV_PCA_MIN_VARIABLES && pca->components.rows <= width);
    pca->base.width = width;
    pca->base.result_size = offsetof(sv_pca_result, score);
    pca->base.variables = (sv_pca_variable *)sv_allocate(loader, width, sizeof(sv_pca_variable));
    pca->readings = (int32_t *)sv_allocate(loader, width, sizeof(int32_t));
    pca->repaired = (int32_t *)sv_allocate(loader, width, sizeof(int32_t));
    pca->narrow = (sv_halfword *)sv_allocate(loader, sv_padded(width), sizeof(sv_halfword));
    pca->product = (int32_t *)sv_allocate(loader, width, sizeof(int32_t));
}

int32_t sv_pca_score(int32_t error, int32_t limit) {
    return sv_min(sv_quick_ratio(sv_abs(error), limit, SV_SCORE_BITS), SV_PCA_MISSING_SCORE - 1);
}

const int32_t *sv_pca_multiply(const sv_pca_standardized *pca, const sv_matrix *matrix,
                               int32_t block, const int32_t *values) {
    int shift = sv_narrow(values, pca->base.width, matrix->bits, pca->narrow);
    shift += sv_product(matrix, block, pca->narrow, pca->product);
    sv_rescale(pca->product, matrix->rows, -shift);
    return pca->product;
}

/* T2 = |components * repaired|^2 */
int32_t sv_pca_t2(const sv_pca_standardized *pca) {
    const int32_t *projection = sv_pca_multiply(pca, &pca->components, 0, pca->repaired);
    int64_t sum = 0;
    for (int32_t i = 0; i < pca->components.rows; i++) {
        sum += sv_multiply(projection[i], projection[i]);
    }
    return sv_clamp64(sv_scale(sum, SV_SCORE_BITS - 2 * SV_PCA_STANDARD_BITS), INT32_MAX);
}

/* Not if it is missing, out of range, or has no logarithm. */
static bool is_usable(const sv_pca_statistics *statistics, int32_t reading) {
    const int32_t too_low = statistics->is_logarithmic != 0 ? 0 : -SV_FULL_SCALE;
    return reading > too_low && reading < SV_FULL_SCALE;
}

/* (x - mean) / deviation, where x is the reading or its logarithm. */
static int32_t as_standard(const sv_pca_statistics *statistics, int32_t reading) {
    const int32_t x = statistics->is_logarithmic != 0 ? sv_word_log2((uint32_t)reading)
                                                      : reading * SV_ONE(SV_PCA_LINEAR_BITS);
    const int32_t standard =
        sv_word_ratio(x - statistics->mean, statistics->deviation, SV_PCA_STANDARD_BITS);
    return sv_clamp32(standard, SV_WIDE_LIMIT);
}

/* The inverse: x = mean + standard * deviation. */
static int32_t as_reading(const sv_pca_statistics *statistics, int32_t standard) {
    const int64_t offset = sv_multiply(standard, statistics->deviation) >> SV_PCA_STANDARD_BITS;
    const int32_t x = sv_clamp64(statistics->mean + offset, SV_PCA_LARGEST_STATISTIC);
    const int32_t reading =
        statistics->is_logarithmic != 0 ? sv_exp2(x, 0) : (int32_t)sv_scale(x, -SV_PCA_LINEAR_BITS);
    return sv_clamp32(reading, SV_FULL_SCALE);
}

void sv_pca_standardize(const sv_pca_standardized *pca, const int32_t *row, sv_pca_result *result) {
    for (int32_t i = 0; i < pca->base.width; i++) {
        sv_pca_variable *variable = pca->base.variables + i;
        variable->value = row[i];
        if (is_usable(pca->statistics + i, row[i])) {
            variable->score = 0;
            pca->repaired[i] = as_standard(pca->statistics + i, row[i]);
        } else {
            variable->score = SV_PCA_MISSING_SCORE;
        }
        pca->readings[i] = pca->repaired[i];
    }
    result->t2 = sv_pca_t2(pca);
}

bool sv_pca_take_estimates(const sv_pca_standardized *pca, sv_pca_result *result) {
    bool is_any_bad = false;
    for (int32_t i = 0; i < pca->base.width; i++) {
        if (sv_pca_is_bad(&pca->base, i)) {
            pca->base.variables[i].value = as_reading(pca->statistics + i, pca->repaired[i]);
            is_any_bad = true;
        } else {
            pca->repaired[i] = pca->readings[i];
        }
    }
    result->t2_repaired = is_any_bad ? sv_pca_t2(pca) : result->t2;
    return !is_any_bad && result->t2 > SV_SCORE_LIMIT;
}
