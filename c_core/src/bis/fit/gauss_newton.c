#include "gauss_newton.h"

#include "normal_equations.h"

/* The column after the derivatives. It is Q14 and they are Q12, so steps come out as Q26. */
#define RESIDUAL SV_FIT_PARAMETERS
#define STEP_BITS 26
/* log2 of the level to which every sweep is scaled. */
#define LEVEL (SV_BIS_LEVEL_BITS * SV_BIS_OCTAVE)

/* Rinf from the last bin, the spread from the fall of R, and fc from where R is halfway down. */
static void first_guess(const sv_fit_bins *bins, int32_t *parameters) {
    const int32_t first = bins->first->z.r;
    const int32_t last = sv_max(sv_fit_last_bin(bins)->z.r, first >> SV_FIT_LEAST_LAST_SHIFT);
    const sv_fit_point *middle = bins->first;
    while (2 * middle->z.r > first + last) {
        middle++;
    }
    /* The arc comes down to the axis at about 45 degrees. */
    const int32_t rinf = sv_max(last + sv_fit_last_bin(bins)->z.x, last >> SV_FIT_LEAST_RINF_SHIFT);
    const int32_t fall = sv_max(first - last, first >> SV_FIT_LEAST_FALL_SHIFT);
    parameters[SV_FIT_LOG2_RINF] = sv_word_log2((uint32_t)rinf);
    parameters[SV_FIT_LOG2_SPREAD] = sv_word_log2((uint32_t)fall) + SV_FIT_SPREAD_OVER_FALL;
    parameters[SV_FIT_LOG2_FC_HZ] = middle->log2_hz;
    parameters[SV_FIT_ALPHA] = SV_FIT_FIRST_ALPHA;
}

static void keep_between(int32_t *value, int32_t lowest, int32_t highest) {
    if (*value < lowest) {
        *value = lowest;
    } else if (*value > highest) {
        *value = highest;
    }
}

/* Brings the parameters within their bounds, and prepares the model. */
static void settle(sv_fit_model *model) {
    int32_t *parameters = model->parameters;
    const int32_t top = model->log2_top_hz;
    keep_between(&parameters[SV_FIT_LOG2_RINF], LEVEL + SV_FIT_LOWEST_OHM,
                 LEVEL + SV_FIT_HIGHEST_OHM);
    keep_between(&parameters[SV_FIT_LOG2_SPREAD], LEVEL + SV_FIT_LOWEST_OHM,
                 LEVEL + SV_FIT_HIGHEST_OHM);
    keep_between(&parameters[SV_FIT_LOG2_FC_HZ], top + SV_FIT_LOWEST_FC, top + SV_FIT_HIGHEST_FC);
    keep_between(&parameters[SV_FIT_ALPHA], SV_FIT_LOWEST_ALPHA, SV_FIT_HIGHEST_ALPHA);
    keep_between(&parameters[SV_FIT_PHASE], -SV_FIT_LARGEST_PHASE, SV_FIT_LARGEST_PHASE);
    sv_fit_prepare(model);
}

/* Takes the step that the solved equations hold, halved until no part of it reaches 1. True if it
 * was so small that the fit has converged. */
static bool take_step(sv_fit_model *model, sv_fit_equations *equations) {
    /* Q10: from steps in three natural logarithms, 4 alpha and the phase, to the parameters. */
    static const int32_t factors[SV_FIT_PARAMETERS] = {
        SV_FIT_LOG2_E, SV_FIT_LOG2_E, SV_FIT_LOG2_E, SV_ONE(10) / 4, SV_ONE(10),
    };
    /* Where Rinf is 0 its logarithm falls for ever, which must not hold the others back. */
    int32_t *rinf_step = &equations->sums[SV_FIT_LOG2_RINF][RESIDUAL];
    *rinf_step = sv_clamp32(*rinf_step, SV_ONE(STEP_BITS) - 1);
    int32_t largest = 0;
    for (int i = 0; i < SV_FIT_PARAMETERS; i++) {
        largest = sv_max(largest, sv_abs(equations->sums[i][RESIDUAL]));
    }
    const int halvings = sv_bit_length32((uint32_t)largest >> STEP_BITS);
    for (int i = 0; i < SV_FIT_PARAMETERS; i++) {
        /* Q20, so that its product with the factor fits in a word. That is then taken to Q24. */
        const int32_t step = equations->sums[i][RESIDUAL] >> (STEP_BITS - 20 + halvings);
        model->parameters[i] += step * factors[i] >> (20 + 10 - 24);
    }
    settle(model);
    return largest < SV_FIT_CONVERGED;
}

/* A polarised bin lies well below fc, and is more capacitive than the model: the first by over
 * `limit` and by more than it is off in R, the second by over half of `limit`, the rest at all. */
static bool is_polarised(const sv_fit_model *model, const sv_fit_bins *bins, int index,
                         const sv_point *residual, int32_t limit) {
    const sv_fit_point *bin = &bins->first[index];
    int32_t least = 0;
    if (index == 0) {
        least = sv_max(limit, sv_abs(residual->r));
    } else if (index == 1) {
        least = limit >> 1;
    }
    return -residual->x > least && bin < sv_fit_highest_first_bin(bins) &&
           bin->log2_hz < model->parameters[SV_FIT_LOG2_FC_HZ] - SV_FIT_POLARISED_OCTAVES;
}

/* Sums the normal equations: derivatives under 1.75 in Q12 fit a word 24 times over. Returns how
 * many bins in a row, from the first, are polarised. */
static int linearize(const sv_fit_model *model, const sv_fit_bins *bins, int stride,
                     int32_t polarisation_limit, sv_fit_equations *equations) {
    const int last = (int)(sv_fit_last_bin(bins) - bins->first);
    int polarised = 0;
    sv_fit_clear(equations);
    for (int index = 0; index <= last; index += stride) {
        sv_point columns[SV_FIT_COLUMNS];
        sv_point *residual = &columns[RESIDUAL];
        sv_fit_residual(model, &bins->first[index], residual, columns);
        if (index == polarised && is_polarised(model, bins, index, residual, polarisation_limit)) {
            polarised++;
        }
        /* To Q14. */
        residual->r >>= 1;
        residual->x >>= 1;
        sv_fit_add_bin(equations, columns);
    }
    return polarised;
}

/* A delay is real if it is far from the usual one, and if
 *     (distance / DELAY_SIGMAS)^2 > energy / TYPICAL_BINS.
 * `energy` is the sum of the bins' squared residuals, Q28. */
static bool is_real(const sv_fit_delay *delay, int32_t phase, int32_t energy) {
    const int32_t distance = sv_abs(phase - delay->usual);
    const int32_t rms_q14 = (distance >> (SV_FIT_PHASE_BITS - 14)) / SV_FIT_DELAY_SIGMAS;
    return distance > delay->doubtful && rms_q14 * rms_q14 * SV_FIT_TYPICAL_BINS > energy;
}

bool sv_fit_bins_to_model(sv_fit_bins *bins, int32_t polarisation_limit, const sv_fit_delay *delay,
                          sv_fit_model *model) {
    bool is_undecided = delay->is_doubted;
    bool is_held = false;
    first_guess(bins, model->parameters);
    model->parameters[SV_FIT_PHASE] = delay->usual;
    settle(model);
    for (int steps_left = SV_FIT_MOST_STEPS - 1; steps_left >= 0; steps_left--) {
        const bool is_coarse = steps_left >= SV_FIT_MOST_STEPS - SV_FIT_COARSE_STEPS;
        sv_fit_equations equations;
        const int polarised =
            linearize(model, bins, is_coarse ? 2 : 1, polarisation_limit, &equations);
        /* The phase is the last unknown, so it can be left out. */
        int unknowns = SV_FIT_PARAMETERS;
        if (is_held) {
            unknowns = SV_FIT_PHASE;
            equations.sums[SV_FIT_PHASE][RESIDUAL] = 0;
        }
        sv_fit_solve(&equations, unknowns);
        const bool has_converged = take_step(model, &equations) && !is_coarse;
        if (has_converged && steps_left > SV_FIT_STEPS_TO_HOLD && polarised > 1) {
            bins->first += polarised;
            continue;
        }
        if (is_undecided && (has_converged || steps_left == SV_FIT_STEPS_TO_HOLD)) {
            is_undecided = false;
            const int32_t energy = equations.sums[RESIDUAL][RESIDUAL];
            if (!is_real(delay, model->parameters[SV_FIT_PHASE], energy)) {
                is_held = true;
                model->parameters[SV_FIT_PHASE] = delay->usual;
                continue;
            }
        }
        if (has_converged) {
            break;
        }
    }
    return is_held;
}
