/* The drift test. Here y is the change since the baseline. Some electrodes are tried: their
 * measurements S are taken as 0, and estimated from the rest.
 *
 *     d = the directions, fitted to the rest
 *     u = P r, where r is y - d in the rest and 0 in the tried measurements
 *     estimate of y[S] = d[S] - inv(P[S,S]) u[S] = d[S] - u[S] - L'L u[S] */
#include "../baseline.h"
#include "checks.h"
#include "subspace.h"

/* Copies a vector, with zeros for the measurements in `cover`. `kept` may be `vector`. */
static void keep_the_rest(const sv_eit *eit, const uint8_t *cover, const sv_halfword *vector,
                          sv_halfword *kept) {
    const int32_t width = eit->width;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        kept[i] = (int16_t)(cover[i] == 0 ? vector[i] : 0);
    }
}

/* Leaves y - d in `narrow`, which is -d in the tried measurements, and B'B r in `predicted`. */
static void explain_the_rest(const sv_eit *eit, uint32_t tried) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const uint8_t *cover = sv_eit_cover(eit, tried);
    sv_eit_fit fits[SV_EIT_MAX_DIRECTIONS];
    sv_eit_changes(eit, eit->baseline.voltages, state->changes);
    sv_eit_narrow_changes(eit, tried);
    keep_the_rest(eit, cover, state->fit_weights, state->fit_weights);
    sv_eit_remove_directions(eit, fits);
    keep_the_rest(eit, cover, state->narrow, state->predicted);
    sv_eit_predict(eit, state->predicted);
}

/* mean(|u|) in the rest, as a change. */
static int32_t level_of_the_rest(const sv_eit *eit, const uint8_t *cover) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    int32_t sum = 0;
    int32_t count = 0;
    for (int32_t i = 0; i < eit->width; i++) {
        if (cover[i] == 0) {
            sum += sv_abs(state->narrow[i] - (state->predicted[i] >> SV_EIT_PREDICTION_BITS));
            count++;
        }
    }
    return sv_eit_mean_change(sum, sv_max(count, 1), state->exponent);
}

/* u, in a tried measurement. */
static int32_t tried_residual(const sv_eit_adaptive *state, int32_t at) {
    return -(state->predicted[at] >> SV_EIT_PREDICTION_BITS);
}

/* corrections = L'L u[S] */
static void find_corrections(const sv_eit *eit, int32_t electrode) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const sv_halfword *own = sv_eit_members(eit, electrode);
    for (int32_t i = 0; i < eit->share; i++) {
        state->corrections[i] = (int16_t)tried_residual(state, own[i]);
    }
    sv_eit_apply_factor(eit, electrode, state->corrections);
}

/* Of the change, within +-1, in the measurement `own[i]` of the electrode that `corrections` is
 * for. */
static inline int32_t estimate_of(const sv_eit_adaptive *state, const sv_halfword *own, int32_t i) {
    const int32_t estimate = -state->narrow[own[i]] - tried_residual(state, own[i]) -
                             (state->corrections[i] >> SV_EIT_PREDICTION_BITS);
    const int32_t one = SV_ONE(SV_EIT_CHANGE_BITS - state->exponent);
    return sv_clamp_between(estimate, -one, one) * SV_ONE(state->exponent);
}

/* offset = mean(|y - estimate| - |estimate| / 2^SV_EIT_ESTIMATE_ERROR_SHIFT)
 *
 * The mean is over the measurements that the electrode shares with no other tried one. It is 0
 * unless it stands out from their `residuals`, which have `noise_exponent`. */
static int32_t offset_of(const sv_eit *eit, int32_t electrode, const uint8_t *cover,
                         int32_t noise_exponent) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const sv_halfword *own = sv_eit_members(eit, electrode);
    int32_t error = 0;
    int32_t noise = 0;
    int32_t count = 0;
    for (int32_t i = 0; i < eit->share; i++) {
        if (cover[own[i]] == 1) {
            const int32_t estimate = estimate_of(state, own, i);
            error += sv_abs(state->changes[own[i]] - estimate) -
                     (sv_abs(estimate) >> SV_EIT_ESTIMATE_ERROR_SHIFT);
            noise += state->residuals[own[i]];
            count++;
        }
    }
    const bool stands_out = error >> (noise_exponent + SV_EIT_DRIFT_NOISE_BITS) > noise;
    return stands_out ? sv_eit_quotient(error, count) : 0;
}

static void repair_electrode(const sv_eit *eit, int32_t electrode) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const sv_halfword *own = sv_eit_members(eit, electrode);
    for (int32_t i = 0; i < eit->share; i++) {
        const int32_t change = estimate_of(state, own, i);
        eit->repaired[own[i]] =
            sv_eit_counts(sv_eit_changed_by(eit, eit->baseline.voltages, own[i], change));
    }
}

void sv_eit_test_drift(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    sv_eit_findings *found = state->found;
    sv_eit_history *history = state->history;
    const int32_t noise_exponent = state->exponent;
    const uint32_t before = found->bad;
    /* A step shows in the other tests first. For slow drift, one more electrode is tried a frame.
     */
    const uint32_t tried = before | found->suspect | history->drifted | sv_bit(history->next_probe);
    history->next_probe = sv_eit_turned(eit, history->next_probe, 1);

    explain_the_rest(eit, tried);
    const uint8_t *cover = sv_eit_cover(eit, tried);
    const int32_t level = level_of_the_rest(eit, cover) + SV_EIT_LEAST_DRIFT_LEVEL;
    const int32_t threshold = (level >> SV_SCORE_BITS) * state->settings->drift_ratio;
    sv_eit_copy_frame(eit);
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (!sv_has_bit(tried, e)) {
            continue;
        }
        find_corrections(eit, e);
        const int32_t offset = offset_of(eit, e, cover, noise_exponent);
        if (offset > threshold && history->baseline_valid) {
            const int32_t score = sv_eit_quotient(offset, threshold >> SV_SCORE_BITS);
            sv_eit_mark_bad(found, e, score, SV_EIT_DISPLACED);
        }
        if (sv_has_bit(found->bad, e)) {
            repair_electrode(eit, e);
        }
    }
    history->drifted = found->bad & ~before;
}
