#include "tail_trend.h"

#include "normal_equations.h"

/* The columns: a parabola's three terms, which are Q12, and the two curves that they fit. */
enum { VALUE, SLOPE, CURVATURE, UNKNOWNS, HEIGHTS = UNKNOWNS, RESISTANCES };

#define TO_Q12 (SV_BIS_LOG_BITS - 12)

/* The arc's height is (R0 - Rinf) tan(alpha pi / 4) / 2, and tan(a / 2) = sin a / (1 + cos a). */
static int32_t height_of(const sv_fit_model *model) {
    const int32_t tangent_q30 =
        sv_quick_ratio(model->j_to_alpha.x, SV_ONE(15) + model->j_to_alpha.r, 30);
    return (int32_t)(sv_multiply(model->spread, tangent_q30) >> 31);
}

/* In heights of the arc, Q11 and within +-4, so that no sum of products leaves a word. */
static int32_t in_heights(int32_t ohms, int32_t height) {
    return sv_bis_clamp_bits(sv_quick_ratio(ohms, height, 11), 13);
}

/* Leaves the parabolas' coefficients in `equations`, as Q23 heights. */
static bool fit_parabolas(const sv_fit_bins *bins, const sv_fit_model *model,
                          sv_fit_equations *equations) {
    const int32_t height = height_of(model);
    const sv_fit_point *last = sv_fit_last_bin(bins);
    sv_fit_clear(equations);
    for (int taken = 0; taken < SV_FIT_FEWEST_BINS; taken++) {
        const sv_fit_point *bin = last - taken;
        const int32_t offset = bin->log2_hz - model->log2_top_hz;
        if (taken >= UNKNOWNS && offset < -SV_BIS_TAIL_REACH) {
            break;
        }
        if (offset < -SV_BIS_FARTHEST_POINT) {
            return false;
        }
        const int32_t octaves = offset >> TO_Q12;
        sv_point columns[SV_FIT_COLUMNS] = {{0, 0}};
        columns[VALUE].r = SV_ONE(12);
        columns[SLOPE].r = octaves;
        /* A quarter of the square, which is then within 4 too. */
        columns[CURVATURE].r = octaves * octaves >> 14;
        columns[HEIGHTS].r = in_heights(-bin->z.x, height);
        columns[RESISTANCES].r = in_heights(bin->z.r - last->z.r, height);
        sv_fit_add_bin(equations, columns);
    }
    sv_fit_solve(equations, UNKNOWNS);
    return true;
}

/* From a value with `bits` fraction bits. A feature's limit is 2^3. */
static int32_t as_feature(int32_t value, int bits) {
    return sv_bis_clamp_bits(value >> (bits - SV_BIS_FEATURE_BITS), SV_BIS_FEATURE_BITS + 3);
}

/* 2^SLOPE_ERROR_BITS noise Rinf / (R0 - Rinf) / sqrt(points). */
static int32_t slope_error(const sv_fit_model *model, int32_t noise, int32_t points) {
    const int32_t log2_error = sv_word_log2((uint32_t)noise) + model->parameters[SV_FIT_LOG2_RINF] -
                               model->parameters[SV_FIT_LOG2_SPREAD] -
                               (sv_word_log2((uint32_t)points) >> 1);
    const int bits = SV_FIT_SLOPE_ERROR_BITS + SV_BIS_FEATURE_BITS - SV_BIS_SHARE_BITS;
    return sv_min(sv_exp2(log2_error, bits), SV_BIS_FEATURE_LIMIT);
}

bool sv_fit_tail_features(const sv_sweep *sweep, const sv_fit_bins *bins, const sv_fit_model *model,
                          sv_bis_result *result) {
    sv_fit_equations parabolas;
    if (!fit_parabolas(bins, model, &parabolas)) {
        return false;
    }
    int32_t *features = result->features;
    features[SV_TAIL_HEIGHT] = as_feature(parabolas.sums[VALUE][HEIGHTS], 23);
    /* The trend may cross the axis where no reading does. */
    if (sweep->x.high <= 0) {
        features[SV_TAIL_HEIGHT] = sv_max(features[SV_TAIL_HEIGHT], 0);
    }
    features[SV_TAIL_X_SLOPE] = as_feature(parabolas.sums[SLOPE][HEIGHTS], 23);
    features[SV_TAIL_R_SLOPE] = as_feature(parabolas.sums[SLOPE][RESISTANCES], 23);
    features[SV_TAIL_DISTANCE] =
        as_feature(model->log2_top_hz - model->parameters[SV_FIT_LOG2_FC_HZ], SV_BIS_LOG_BITS);
    features[SV_TAIL_MISFIT] = result->residual << (SV_BIS_FEATURE_BITS - SV_BIS_SHARE_BITS);
    features[SV_TAIL_SLOPE_ERROR] = slope_error(model, result->noise, sweep->count);
    return true;
}
