#include "diagnosis.h"

#include "residuals.h"

/* The standard deviation, from the mean bend. `count` points have two bends fewer. One step or
 * outlier spoils up to three more, and adds twice the sharpest. */
static int32_t noise_of(const sv_fit_summary *seen, int32_t count) {
    const int32_t bends = sv_max(seen->bends - 2 * seen->sharpest_bend, 0);
    return sv_word_ratio(bends, SV_FIT_BEND_SIGMAS * (count - 5), 0);
}

/* What the limits on the misfit and the jump rise by for the fitted delay, as a share of |Z|. */
static int32_t allowance_of(const sv_fit_model *model) {
    const int32_t phase = sv_abs(model->parameters[SV_FIT_PHASE]);
    if (phase >= SV_FIT_BIASED_PHASE) {
        return 0;
    }
    const int32_t counted = sv_min(phase, SV_FIT_ALLOWED_PHASE);
    return (counted >> (SV_FIT_PHASE_BITS - SV_BIS_SHARE_BITS)) / SV_FIT_ALLOWANCE_DIVISOR;
}

sv_bis_reason sv_fit_diagnose(const sv_fit_model *model, const sv_sweep *sweep,
                              int32_t log2_first_hz, const sv_fit_tolerances *tolerances,
                              sv_bis_result *result) {
    sv_fit_summary seen;
    sv_fit_summarize(model, sweep, log2_first_hz, &seen);
    const int32_t count = sweep->count - seen.first;
    const int32_t rms = (int32_t)sv_sqrt((uint64_t)sv_long_ratio(seen.energy, count, 0));
    const int32_t noise = noise_of(&seen, count);
    result->polarised_points = seen.first;
    result->residual = rms;
    result->noise = noise;

    const int32_t allowance = allowance_of(model);
    const int32_t jump_limit = sv_max(tolerances->max_jump + allowance, SV_FIT_JUMP_SIGMAS * noise);
    /* No jump reaches a larger limit, whose square might not fit in a word. */
    const bool jumps =
        jump_limit <= SV_FIT_LARGEST_SHARE && seen.jump_energy > jump_limit * jump_limit;
    if (jumps) {
        int32_t place = 0;
        const sv_bis_reason shape = sv_fit_shape_of_jump(&seen, &place);
        if (shape != SV_BIS_SECOND_ARC) {
            result->fault_frequency = sweep->raw->frequency[place];
            return shape;
        }
    }
    const bool is_noisy = noise > tolerances->max_noise;
    if (!jumps && !is_noisy && rms <= tolerances->max_misfit + allowance + noise) {
        return SV_BIS_JUDGED;
    }
    result->fault_frequency = sweep->raw->frequency[seen.worst_at];
    return is_noisy && rms < SV_FIT_NOISE_SIGMAS * noise ? SV_BIS_NOISE : SV_BIS_SECOND_ARC;
}
