#include "scores.h"

int32_t sv_score_from_log2(int32_t power) {
    const int32_t power_q16 = sv_clamp32(power, SV_SCORE_OCTAVES * SV_ONE(16));
    return sv_exp2(power_q16 * SV_ONE(SV_CURVE_BITS - 16), SV_SCORE_BITS);
}

void sv_set_verdict(sv_sensor_result *result, int32_t reason) {
    int32_t highest = SV_SCORE_LIMIT;
    result->worst = -1;
    result->bad = 0;
    for (int32_t i = 0; i < SV_MAX_SENSORS; i++) {
        const int32_t score = result->scores[i];
        if (score > SV_SCORE_LIMIT) {
            result->bad |= sv_bit(i);
            if (score > highest) {
                highest = score;
                result->worst = i;
            }
        }
    }
    if (result->bad != 0) {
        result->verdict = SV_VERDICT_FAULT;
        result->reason = 0;
        result->label = 1;
    } else if (reason != 0) {
        result->verdict = SV_VERDICT_UNKNOWN;
        result->reason = reason;
        result->label = -1;
    } else {
        result->verdict = SV_VERDICT_OK;
        result->reason = 0;
        result->label = 0;
    }
}

/* The lowest value that at least half of them do not exceed. This needs no sorted copy. */
int32_t sv_median(const int32_t *values, int32_t count) {
    int32_t median = INT32_MAX;
    for (int32_t i = 0; i < count; i++) {
        if (values[i] >= median) {
            continue;
        }
        int32_t not_above = 0;
        for (int32_t j = 0; j < count; j++) {
            if (values[j] <= values[i]) {
                not_above++;
            }
        }
        if (2 * not_above >= count) {
            median = values[i];
        }
    }
    return median;
}
