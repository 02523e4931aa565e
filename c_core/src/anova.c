#include "anova.h"

#include "scores.h"

/* Generated from schema/anova.toml: ERROR_BITS LSD_BITS critical */
/* clang-format off */
/* Errors are scaled until the largest has so many bits, so that a square fits a word. */
#define SV_ANOVA_ERROR_BITS 15
/* The fraction bits of the least significant difference: a Q8 t times a Q8 root. */
#define SV_ANOVA_LSD_BITS 16

/* The places of the critical values. */
typedef enum {
    SV_ANOVA_CRITICAL_F = 0,
    SV_ANOVA_CRITICAL_T = 1
} sv_anova_critical;
/* clang-format on */
/* End of generated text. */

/* With k sensors, n = k - 1 errors e for each, their totals T, and the grand total G:
 *
 *     between = k sum(T^2) - G^2       = k n SS_between
 *     within  = n sum(e^2) - sum(T^2)  = n SS_within
 *     F       = (SS_between / n) / (SS_within / (k (n - 1)))  = between (n - 1) / (within n)
 *     LSD     = t sqrt(2 n MS_within)  = t sqrt(2 within / (k (n - 1))), for two totals
 *     score   = sign (T - median(T)) / LSD
 */
int32_t sv_anova(const int64_t *errors, int32_t sensors, const int32_t *limits, int32_t sign,
                 int32_t *scores) {
    int64_t any_bits = 0;
    for (int32_t i = 0; i < sensors * sensors; i++) {
        any_bits |= errors[i];
    }
    const int shift = SV_ANOVA_ERROR_BITS - sv_bit_length64(any_bits);

    int32_t totals[SV_MAX_SENSORS];
    int32_t grand_total = 0;
    int64_t squared_errors = 0;
    int64_t squared_totals = 0;
    for (int32_t i = 0; i < sensors; i++) {
        totals[i] = 0;
        for (int32_t j = 0; j < sensors; j++) {
            const int32_t error = i == j ? 0 : (int32_t)sv_scale(errors[i * sensors + j], shift);
            totals[i] += error;
            squared_errors += (int32_t)(error * error);
        }
        grand_total += totals[i];
        squared_totals += sv_multiply(totals[i], totals[i]);
    }

    const int32_t n = sensors - 1;
    const int64_t between = sensors * squared_totals - sv_multiply(grand_total, grand_total);
    const int64_t within = n * squared_errors - squared_totals;
    const int32_t f_ratio = sv_ratio(between * (n - 1), within * n, SV_SCORE_BITS);
    /* One more bit doubles it. */
    const int64_t variance =
        sv_long_ratio(within, (int32_t)(sensors * (n - 1)), SV_ANOVA_LSD_BITS + 1);
    const int64_t lsd = (int64_t)limits[SV_ANOVA_CRITICAL_T] * sv_sqrt((uint64_t)variance);

    /* Unless F is significant, no sensor is bad. */
    const int32_t highest =
        f_ratio > limits[SV_ANOVA_CRITICAL_F] ? SV_HIGHEST_SCORE : SV_SCORE_LIMIT;
    const int32_t median = sv_median(totals, sensors);
    for (int32_t i = 0; i < sensors; i++) {
        const int32_t lead = sv_max(sign * (totals[i] - median), 0);
        scores[i] = sv_min(sv_ratio(lead, lsd, SV_ANOVA_LSD_BITS + SV_SCORE_BITS), highest);
    }
    return f_ratio;
}
