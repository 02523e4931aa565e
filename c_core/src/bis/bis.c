#include "method.h"
#include "screen.h"

/* NULL if this build leaves the table's method out. */
static const sv_bis_method *find_method(const sv_bis *bis) {
    switch (bis->method) {
#ifndef SV_NO_BIS_FIT
    case SV_BIS_METHOD_FIT:
        return &sv_bis_fit_method;
#endif
#ifndef SV_NO_BIS_PAPER
    case SV_BIS_METHOD_PAPER:
        return &sv_bis_paper_method;
#endif
#ifndef SV_NO_BIS_TAIL
    case SV_BIS_METHOD_TAIL:
        return &sv_bis_tail_method;
#endif
    default:
        return NULL;
    }
}

sv_status sv_bis_open(sv_bis *bis, const sv_table *table) {
    static const uint32_t known[] = {SV_BIS_TAGS};
    sv_loader loader = sv_loader_begin(table, SV_KIND_BIS, known, NULL, 0);
    if (loader.status != SV_OK) {
        return loader.status;
    }
    *bis = (sv_bis){NULL, NULL, 0, (uint8_t)sv_bis_method_of(table), NULL};
    const sv_bis_method *method = find_method(bis);
    if (method == NULL) {
        return SV_ERR_UNSUPPORTED;
    }
    bis->limits = (const sv_word *)sv_bis_limits_load(&loader);
    return loader.status == SV_OK ? method->load(bis, &loader) : loader.status;
}

size_t sv_bis_result_size(const sv_bis *bis) {
    return find_method(bis)->grades ? sizeof(sv_bis_result) : offsetof(sv_bis_result, quality);
}

/* How many points it takes to reach the table's top frequency. */
static int32_t points_to_top(const sv_bis *bis, const sv_bis_sweep *raw) {
    const int32_t log2_top_hz = sv_bis_limits_of(bis)->log2_top_hz - SV_BIS_AT_TOP;
    int32_t count = raw->count;
    while (count > SV_BIS_MIN_POINTS &&
           sv_log2_decimal(raw->frequency[count - 2], raw->frequency_exponent) >= log2_top_hz) {
        count--;
    }
    return count;
}

sv_status sv_bis_check_into(const sv_bis *bis, const sv_bis_sweep *raw, sv_bis_result *result,
                            size_t size) {
    for (size_t word = 0; word < size / sizeof(sv_word); word++) {
        ((sv_word *)result)[word] = 0;
    }
    result->verdict = SV_VERDICT_UNKNOWN;
    result->label = -1;
    if (!sv_sweep_is_valid(raw)) {
        return SV_ERR_INPUT;
    }
    const sv_bis_method *method = find_method(bis);
    if (method->grades) {
        result->quality = SV_BIS_BAD;
        result->frequency_exponent = raw->frequency_exponent;
        result->impedance_exponent = raw->impedance_exponent;
    }
    sv_sweep sweep;
    sv_bis_reason reason =
        sv_sweep_init(&sweep, raw, method->stops_at_top ? points_to_top(bis, raw) : raw->count);
    if (reason == SV_BIS_JUDGED) {
        reason = sv_bis_screen(&sweep, sv_bis_limits_of(bis), method->fits_delay);
    }
    if (reason == SV_BIS_JUDGED) {
        reason = method->judge(bis, &sweep, result);
    }
    result->reason = (int32_t)reason;
    if (reason == SV_BIS_JUDGED || reason >= SV_BIS_STEP) {
        result->verdict = result->label == 0 ? SV_VERDICT_OK : SV_VERDICT_FAULT;
    } else {
        result->label = -1;
        result->margin = 0;
    }
    return SV_OK;
}

sv_status sv_bis_check(const sv_bis *bis, const sv_bis_sweep *sweep, sv_bis_result *result) {
    return sv_bis_check_into(bis, sweep, result, sizeof *result);
}
