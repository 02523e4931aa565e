#include "naming.h"

enum { ERROR_BITS = 15, CRITICAL_F = 0, CRITICAL_T = 1 };

int32_t sv_score_of(int32_t octaves) {
    return sv_exp2(sv_saturate(octaves, 12 * SV_ONE(16)) * 256, 8);
}

void sv_name_sensors(sv_sensor_result *result, int32_t reason) {
    int32_t highest = SV_SCORE_LIMIT;
    result->worst = -1;
    result->bad = 0;
    for (int32_t i = 0; i < SV_MAX_SENSORS; i++) {
        result->bad |= result->scores[i] > SV_SCORE_LIMIT ? sv_bit(i) : 0;
        if (result->scores[i] > highest) {
            highest = result->scores[i];
            result->worst = i;
        }
    }
    const bool bad = result->bad != 0;
    result->reason = bad ? 0 : reason;
    result->verdict = bad ? SV_VERDICT_FAULT : reason != 0 ? SV_VERDICT_UNKNOWN : SV_VERDICT_OK;
    result->label = result->reason != 0 ? -1 : bad;
}

int32_t sv_median(const int32_t *values, int32_t count) {
    int32_t found = INT32_MAX;
    for (int32_t i = 0; i < count; i++) {
        int32_t reached = 0;
        for (int32_t j = 0; j < count; j++) {
            reached += values[j] <= values[i];
        }
        found = 2 * reached >= count && values[i] < found ? values[i] : found;
    }
    return found;
}

int32_t sv_anova(const int64_t *errors, int32_t sensors, const int32_t *limits, int32_t sign,
                 int32_t *scores) {
    int64_t all = 0;
    for (int32_t i = 0; i < sensors * sensors; i++) {
        all |= errors[i];
    }
    const int shift = ERROR_BITS - sv_bit_length(all);
    int32_t totals[SV_MAX_SENSORS];
    int32_t grand = 0;
    int64_t squares = 0;
    int64_t squared_totals = 0;
    for (int32_t i = 0; i < sensors; i++) {
        totals[i] = 0;
        for (int32_t j = 0; j < sensors; j++) {
            const int32_t error = i == j ? 0 : (int32_t)sv_scale(errors[i * sensors + j], shift);
            totals[i] += error;
            squares += (int32_t)(error * error);
        }
        grand += totals[i];
        squared_totals += sv_multiply(totals[i], totals[i]);
    }
    /* With n = sensors - 1: `between` is sensors * n * SS_T, and `within` is n * SS_E. */
    const int32_t n = sensors - 1;
    const int64_t between = sensors * squared_totals - sv_multiply(grand, grand);
    const int64_t within = n * squares - squared_totals;
    const int32_t f_ratio = sv_ratio(between * (n - 1), within * n, 8);
    /* The LSD of two totals, Q16. */
    const int64_t lsd = (int64_t)limits[CRITICAL_T] *
                        sv_sqrt((uint64_t)sv_long_ratio(within, (int32_t)(sensors * (n - 1)), 17));
    const int32_t middle = sv_median(totals, sensors);
    const int32_t cap = f_ratio > limits[CRITICAL_F] ? SV_HIGHEST_SCORE : SV_SCORE_LIMIT;
    for (int32_t i = 0; i < sensors; i++) {
        const int32_t beyond = sign * (totals[i] - middle);
        scores[i] = sv_min(sv_ratio(sv_max(beyond, 0), lsd, 24), cap);
    }
    return f_ratio;
}
