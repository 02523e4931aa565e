#include "../../cole.h"
#include "../../methods.h"
#include "../../stages.h"
#include "tail_features.h"

/* Octaves, Q24. */
#define NARROWEST_SWEEP (5 * SV_ONE(24))

/* The mean distance from the fit, over the range of R. */
static int32_t misfit(const sv_sweep *sweep, const sv_cole *cole) {
    int32_t sum = 0;
    int32_t spans = 0;
    for (int32_t i = sweep->stride >> 1; i < sweep->count; i += sweep->stride) {
        sv_point fitted;
        sv_cole_at(cole, sv_log2_hz(sweep, i), &fitted);
        sum +=
            (sv_abs(sv_sweep_r(sweep, i) - fitted.r) + sv_abs(sv_sweep_x(sweep, i) - fitted.x)) >>
            2;
        spans += (sweep->ends[SV_HIGH_R] - sweep->ends[SV_LOW_R]) >> 2;
    }
    return sv_feature_ratio(sum, spans);
}

sv_bis_reason sv_bis_judge_by_tail(const sv_bis *bis, const sv_sweep *sweep,
                                   sv_bis_result *result) {
    const int32_t log2_top_hz = bis->limits[SV_BIS_LIMIT_LOG2_TOP_HZ];
    sv_cole cole;
    const bool is_fitted = sv_cole_fit(sweep, &cole);
    if (is_fitted) {
        sv_cole_report(&cole, sweep, &result->cole);
    }
    if (sv_log2_hz(sweep, sweep->count - 1) < log2_top_hz - SV_TAIL_LARGEST_SHORTFALL) {
        return SV_BIS_STOPS_LOW;
    }
    if (sv_log2_hz(sweep, 0) > log2_top_hz - NARROWEST_SWEEP) {
        return SV_BIS_STARTS_HIGH;
    }
    const sv_bis_reason reason = sv_tail_features(sweep, log2_top_hz, result->features);
    if (reason != SV_BIS_JUDGED) {
        return reason;
    }
    result->features[SV_TAIL_MISFIT] = is_fitted ? misfit(sweep, &cole) : SV_BIS_FEATURE_LIMIT;
    sv_stages_classify(bis->stages, result);
    /* A strong hook may defeat the fit and is a fault all the same. Only `clean` vouches for the
     * Cole parameters, so only `clean` needs a close fit with some resistance left at the top. */
    const bool like_tissue = is_fitted && cole.rinf > cole.r0 >> 6 &&
                             result->features[SV_TAIL_MISFIT] <= bis->limits[SV_BIS_LIMIT_MISFIT];
    return result->label != 0 || like_tissue ? SV_BIS_JUDGED : SV_BIS_NOT_TISSUE;
}
