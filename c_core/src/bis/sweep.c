#include "sweep.h"

#include "sweep_inline.h"

bool sv_sweep_is_valid(const sv_bis_sweep *raw) {
    if (!sv_within(raw->count, SV_BIS_MIN_POINTS, SV_BIS_MAX_POINTS) ||
        !sv_within(raw->frequency_exponent, -SV_BIS_MAX_EXPONENT, SV_BIS_MAX_EXPONENT) ||
        !sv_within(raw->impedance_exponent, -SV_BIS_MAX_EXPONENT, SV_BIS_MAX_EXPONENT)) {
        return false;
    }
    int32_t previous = 1;
    for (int32_t i = 0; i < raw->count; i++) {
        if (raw->frequency[i] < previous) {
            return false;
        }
        previous = raw->frequency[i];
    }
    return true;
}

static void find_range(const int32_t *values, int32_t count, sv_sweep_range *range) {
    int32_t low = INT32_MAX;
    int32_t high = INT32_MIN;
    for (const int32_t *end = values + count; values != end; values++) {
        low = sv_min(low, *values);
        high = sv_max(high, *values);
    }
    range->low = low;
    range->high = high;
}

static void scale_range(const sv_sweep *sweep, sv_sweep_range *range) {
    range->low = sv_sweep_scaled(sweep, range->low);
    range->high = sv_sweep_scaled(sweep, range->high);
}

sv_bis_reason sv_sweep_init(sv_sweep *sweep, const sv_bis_sweep *raw, int32_t count) {
    find_range(raw->resistance, count, &sweep->r);
    find_range(raw->reactance, count, &sweep->x);
    const int32_t lowest = sv_min(sweep->r.low, sweep->x.low);
    const int32_t highest = sv_max(sweep->r.high, sweep->x.high);
    if (lowest == SV_MISSING) {
        return SV_BIS_MISSING;
    }
    const int32_t level = sv_max(highest, -lowest);
    sweep->raw = raw;
    sweep->count = count;
    sweep->stride_bits = sv_bit_length32((uint32_t)(count - 1) / SV_BIS_SAMPLED_POINTS);
    sweep->stride = SV_ONE(sweep->stride_bits);
    sweep->room = 31 - sv_bit_length32((uint32_t)level);
    sweep->log2_unit_hz = sv_log2_decimal(1, raw->frequency_exponent);
    sweep->level = sv_sweep_scaled(sweep, level);
    scale_range(sweep, &sweep->r);
    scale_range(sweep, &sweep->x);
    return level == SV_SATURATED ? SV_BIS_CLIPPED : SV_BIS_JUDGED;
}

void sv_sweep_report_cole(const sv_sweep *sweep, const sv_cole *cole, sv_bis_cole *report) {
    report->r0 = sv_word_ratio(cole->r0, 1, -sv_sweep_shift(sweep));
    report->rinf = sv_word_ratio(cole->rinf, 1, -sv_sweep_shift(sweep));
    report->fc = sv_exp2(cole->log2_fc_hz - sweep->log2_unit_hz, 0);
    report->log2_fc_hz = cole->log2_fc_hz;
    report->alpha = cole->alpha;
}

int32_t sv_log2_decimal(int32_t count, int32_t exponent) {
    return sv_word_log2((uint32_t)count) + exponent * SV_BIS_LOG2_OF_TEN;
}
