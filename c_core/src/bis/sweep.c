#include "sweep.h"

bool sv_sweep_is_valid(const sv_bis_sweep *raw) {
    if (raw->count < SV_BIS_MIN_POINTS || raw->count > SV_BIS_MAX_POINTS ||
        sv_abs(raw->frequency_exponent) > SV_BIS_MAX_EXPONENT ||
        sv_abs(raw->impedance_exponent) > SV_BIS_MAX_EXPONENT) {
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

static void find_range(const int32_t *values, int32_t count, int32_t *low, int32_t *high) {
    *low = values[0];
    *high = values[0];
    for (int32_t i = 1; i < count; i++) {
        *low = values[i] < *low ? values[i] : *low;
        *high = values[i] > *high ? values[i] : *high;
    }
}

static sv_point scale_point(sv_point point, int shift) {
    return (sv_point){(int32_t)sv_scale(point.r, shift), (int32_t)sv_scale(point.x, shift)};
}

void sv_sweep_init(sv_sweep *sweep, const sv_bis_sweep *raw, int32_t count) {
    sv_point low;
    sv_point high;
    find_range(raw->resistance, count, &low.r, &high.r);
    find_range(raw->reactance, count, &low.x, &high.x);
    const int64_t level = sv_max(sv_max(high.r, high.x), -sv_min(low.r, low.x));
    sweep->raw = raw;
    sweep->count = count;
    sweep->shift = SV_BIS_LEVEL_BITS - sv_bit_length((uint64_t)level);
    sweep->level = (int32_t)sv_scale(level, sweep->shift);
    sweep->low = scale_point(low, sweep->shift);
    sweep->high = scale_point(high, sweep->shift);
}

sv_point sv_sweep_point(const sv_sweep *sweep, int32_t index) {
    const sv_point point = {sweep->raw->resistance[index], sweep->raw->reactance[index]};
    return scale_point(point, sweep->shift);
}

int32_t sv_log2_decimal(int32_t count, int32_t exponent) {
    const int32_t log2_of_ten = 55732705;
    return sv_log2((uint64_t)count) + exponent * log2_of_ten;
}
