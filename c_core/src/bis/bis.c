#include "band_errors.h"
#include "screen.h"
#include "stages.h"
#include "tail.h"

#define LIMITS_TAG SV_TAG('L', 'I', 'M', 'S')
#define STAGES_TAG SV_TAG('S', 'T', 'G', 'S')

sv_status sv_bis_open(sv_bis *bis, const sv_table *table) {
    static const uint32_t known[] = {LIMITS_TAG, STAGES_TAG, 0};
    const sv_status status = sv_table_expect(table, SV_KIND_BIS, known);
    if (status != SV_OK) {
        return status;
    }
    const sv_section limits = sv_table_section(table, LIMITS_TAG);
    const sv_section stages = sv_table_section(table, STAGES_TAG);
    *bis = (sv_bis){limits.data, stages.data, 0, table->method};
    if (limits.size != SV_BIS_LIMITS * sizeof(sv_word) ||
        !sv_within(bis->limits[SV_BIS_LIMIT_LOG2_TOP_HZ], -SV_ONE(30), SV_ONE(30))) {
        return SV_ERR_MALFORMED;
    }
    return sv_stages_validate(table, stages, &bis->selected);
}

static sv_bis_reason judge_by_bands(const sv_bis *bis, const sv_sweep *sweep, const sv_cole *cole,
                                    sv_bis_result *result) {
    if (cole == NULL) {
        return SV_BIS_NO_ARC;
    }
    sv_bis_band_errors(sweep, cole, bis->selected, result->features);
    sv_stages_classify(bis->stages, result);
    return SV_BIS_JUDGED;
}

/* A strong hook may defeat the fit and is a fault all the same. Only `clean` vouches for the
 * Cole parameters, so only `clean` needs a close fit with some resistance left at the top. */
static sv_bis_reason judge_by_tail(const sv_bis *bis, const sv_sweep *sweep, const sv_cole *cole,
                                   sv_bis_result *result) {
    const sv_bis_reason reason =
        sv_tail_features(sweep, cole, bis->limits[SV_BIS_LIMIT_LOG2_TOP_HZ], result->features);
    if (reason != SV_BIS_JUDGED) {
        return reason;
    }
    sv_stages_classify(bis->stages, result);
    const bool like_tissue = cole != NULL && cole->rinf > cole->r0 >> 6 &&
                             result->features[SV_TAIL_MISFIT] <= bis->limits[SV_BIS_LIMIT_MISFIT];
    return result->label != 0 || like_tissue ? SV_BIS_JUDGED : SV_BIS_NOT_TISSUE;
}

static sv_bis_reason judge(const sv_bis *bis, const sv_bis_sweep *raw, sv_bis_result *result) {
    const bool paper = bis->method == SV_METHOD_PAPER;
    sv_sweep sweep;
    sv_bis_reason reason = sv_sweep_init(
        &sweep, raw,
        paper ? raw->count : sv_tail_points(raw, bis->limits[SV_BIS_LIMIT_LOG2_TOP_HZ]));
    reason = reason != SV_BIS_JUDGED ? reason : sv_bis_screen(&sweep, bis->limits);
    if (reason != SV_BIS_JUDGED) {
        return reason;
    }
    sv_cole fit;
    const sv_cole *cole = sv_cole_fit(&sweep, &fit) ? &fit : NULL;
    if (cole != NULL) {
        sv_cole_report(cole, &sweep, &result->cole);
    }
    return paper ? judge_by_bands(bis, &sweep, cole, result)
                 : judge_by_tail(bis, &sweep, cole, result);
}

sv_status sv_bis_check(const sv_bis *bis, const sv_bis_sweep *sweep, sv_bis_result *result) {
    *result = (sv_bis_result){.verdict = SV_VERDICT_UNKNOWN, .label = -1};
    if (!sv_sweep_is_valid(sweep)) {
        return SV_ERR_INPUT;
    }
    result->reason = (int32_t)judge(bis, sweep, result);
    if (result->reason == SV_BIS_JUDGED) {
        result->verdict = result->label == 0 ? SV_VERDICT_OK : SV_VERDICT_FAULT;
    } else {
        result->label = -1;
        result->margin = 0;
    }
    return SV_OK;
}
