#include "band_errors.h"

enum { BANDS = 5 };
enum { RESISTANCE, REACTANCE, CONDUCTANCE, SUSCEPTANCE, MAGNITUDE, PHASE, COMPONENTS };

static int band_of(int32_t octaves_above_fc) {
    const int32_t log2_of_five = 38955489;
    return (octaves_above_fc >= -log2_of_five) + (octaves_above_fc >= -SV_ONE(24)) +
           (octaves_above_fc >= SV_ONE(24)) + (octaves_above_fc > log2_of_five);
}

/* fitted / measured, as a logarithm and a sign, so that ratios multiply without dividing. */
typedef struct {
    int32_t log2;
    int32_t sign;
    bool defined;
} ratio;

static ratio ratio_of(int64_t fitted, int64_t measured) {
    const int32_t sign = (fitted < 0) != (measured < 0) ? -1 : 1;
    return (ratio){sv_log2((uint64_t)sv_abs(fitted)) - sv_log2((uint64_t)sv_abs(measured)),
                   fitted == 0 ? 0 : sign, measured != 0};
}

/* 1 - ratio * 2^log2_factor in Q20. It is unbounded where X crosses zero, so it is held to +-4. */
static int32_t relative_error(ratio value, int32_t log2_factor) {
    if (!value.defined) {
        return 0;
    }
    const int64_t magnitude = sv_exp2(value.log2 + log2_factor, SV_BIS_FEATURE_BITS);
    return sv_clamp(SV_ONE(SV_BIS_FEATURE_BITS) - value.sign * magnitude,
                    4 * SV_ONE(SV_BIS_FEATURE_BITS));
}

static void add_errors(sv_point measured, sv_point fitted, int64_t *sums) {
    const ratio r = ratio_of(fitted.r, measured.r);
    const ratio x = ratio_of(fitted.x, measured.x);
    const ratio power =
        ratio_of(sv_squared_norm(fitted.r, fitted.x), sv_squared_norm(measured.r, measured.x));
    const ratio phase = ratio_of(sv_angle(fitted.x, fitted.r), sv_angle(measured.x, measured.r));
    sums[RESISTANCE] += relative_error(r, 0);
    sums[REACTANCE] += relative_error(x, 0);
    sums[CONDUCTANCE] += relative_error(r, -power.log2);
    sums[SUSCEPTANCE] += relative_error(x, -power.log2);
    sums[MAGNITUDE] += relative_error(power, -power.log2 / 2);
    sums[PHASE] += relative_error(phase, 0);
}

void sv_bis_band_errors(const sv_sweep *sweep, const sv_cole *cole, int32_t *features) {
    int32_t at = 0;
    for (int band = 0; band < BANDS; band++) {
        int64_t sums[COMPONENTS] = {0};
        const int32_t first = at;
        for (; at < sweep->count; at++) {
            const int32_t log2_hz = sv_log2_hz(sweep->raw, at);
            if (band_of(log2_hz - cole->log2_fc_hz) > band) {
                break;
            }
            add_errors(sv_sweep_point(sweep, at), sv_cole_at(cole, log2_hz), sums);
        }
        for (int component = 0; component < COMPONENTS; component++) {
            features[component * BANDS + band] = (int32_t)sv_ratio(sums[component], at - first, 0);
        }
    }
    const int32_t last = sweep->raw->reactance[sweep->count - 1];
    features[SV_BIS_FEATURES - 1] = ((last > 0) - (last < 0)) * SV_ONE(SV_BIS_FEATURE_BITS);
}
