#include "subspace.h"

#include "loops.h"
#include "sensorvet/matvec.h"

#define WHOLE SV_ONE(SV_EIT_DIRECTION_BITS)

int32_t sv_eit_narrow_changes(const sv_eit *eit, uint32_t left_out) {
    sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const uint8_t *cover = sv_eit_cover(eit, left_out);
    const int32_t *changes = state->changes;
    const int32_t width = eit->width;
    /* It has as many bits as the largest magnitude. */
    int32_t peak = SV_EIT_LEAST_PEAK;
    int32_t jumps = 0;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        if (cover[i] == 0) {
            const int32_t size = sv_abs(changes[i]);
            peak |= size;
            if (size > SV_EIT_JUMP) {
                jumps++;
            }
        }
    }
    const int32_t exponent = sv_bit_length32((uint32_t)peak) - SV_NARROW_BITS;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        state->narrow[i] = (int16_t)(cover[i] == 0 ? sv_round_shift(changes[i], exponent) : 0);
    }
    state->exponent = exponent;
    return jumps;
}

/* From sums that are the true ones times 2^`shift`, to a prediction. */
static void round_prediction(const int32_t *sums, int32_t count, int shift,
                             sv_halfword *predicted) {
    /* Only a table of nonsense needs a shift outside these bounds. */
    const int32_t down = sv_clamp_between(shift - SV_EIT_PREDICTION_BITS, SV_PRODUCT_SHIFT + 1, 32);
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < count; i++) {
        predicted[i] = (int16_t)sv_clamp_bits(sv_round_shift(sums[i], down), SV_EIT_PATTERN_BITS);
    }
}

/* narrow = M vector, for one block M of a matrix. Returns s, such that it is the true one * 2^s. */
static int narrow_product(const sv_matrix *matrix, int32_t block, const sv_halfword *vector,
                          int32_t *sums, sv_halfword *narrow) {
    const int shift = sv_product(matrix, block, vector, sums);
    return shift + sv_narrow(sums, matrix->rows, SV_NARROW_BITS, narrow);
}

void sv_eit_predict(const sv_eit *eit, const sv_halfword *vector) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const sv_matrix *transposed = &state->transposed_basis;
    int32_t *sums = state->scratch.sums;
    const int shift = narrow_product(&state->leave_out.basis, 0, vector, sums, state->predicted);
    sv_matvec(transposed->data, (size_t)transposed->rows, (size_t)sv_padded(transposed->columns),
              state->predicted, sums);
    round_prediction(sums, eit->width, shift + transposed->exponent, state->predicted);
}

void sv_eit_apply_factor(const sv_eit *eit, int32_t electrode, sv_halfword *vector) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const sv_matrix *factors = &state->leave_out.factors;
    const size_t stride = (size_t)sv_padded(factors->columns);
    const sv_halfword *factor = factors->data + (size_t)(electrode * factors->rows) * stride;
    int32_t *sums = state->scratch.sums;
    const int shift = narrow_product(factors, electrode, vector, sums, vector);
    sv_transposed_matvec(factor, (size_t)factors->rows, stride, vector, sums);
    round_prediction(sums, eit->share, shift + factors->exponent, vector);
}

/* amount = sum(weight * pattern * narrow) / (sum(weight * pattern^2) + ridge) */
sv_eit_fit sv_eit_fit_pattern(const sv_eit *eit, const sv_halfword *pattern) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const sv_eit_products sums =
        sv_eit_weighted_products(pattern, state->fit_weights, state->narrow, eit->width);
    const int32_t length = sums.square + SV_EIT_RIDGE;
    const int32_t amount = sv_quick_ratio(sums.along, length, SV_EIT_DIRECTION_BITS);
    return (sv_eit_fit){sv_clamp32(amount, SV_EIT_LARGEST_FACTOR), length};
}

static sv_halfword *direction_of(const sv_eit *eit, int32_t number) {
    return sv_eit_adaptive_of(eit)->directions + (ptrdiff_t)(number * sv_padded(eit->width));
}

void sv_eit_start_directions(const sv_eit *eit, const sv_word *powers) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t count = state->settings->directions;
    const int32_t elements = count * sv_padded(eit->width);
    for (int32_t i = 0; i < elements; i++) {
        state->directions[i] = (int16_t)(state->first_directions[i] - SV_EIT_DIRECTION_OFFSET);
    }
    for (int32_t k = 0; k < count; k++) {
        const int32_t power = powers != NULL ? powers[k] : 0;
        state->history->powers[k] = sv_scale(power, 2 * SV_EIT_CHANGE_BITS - SV_EIT_POWER_BITS);
    }
}

/* narrow += amount * direction */
static void add_direction(const sv_eit *eit, int32_t number, int32_t amount) {
    const sv_eit_mixture mixture = {(int16_t)WHOLE, (int16_t)amount, SV_NARROW_BITS};
    sv_eit_mix(sv_eit_adaptive_of(eit)->narrow, direction_of(eit, number), eit->width, &mixture);
}

void sv_eit_remove_directions(const sv_eit *eit, sv_eit_fit *fits) {
    for (int32_t k = 0; k < sv_eit_adaptive_of(eit)->settings->directions; k++) {
        fits[k] = sv_eit_fit_pattern(eit, direction_of(eit, k));
        add_direction(eit, k, -fits[k].amount);
    }
}

/* Yang's projection approximation subspace tracking with deflation, PASTd. For each direction, from
 * the last to the first, with e the part of the changes that it and the earlier ones leave:
 *
 *     power += amount^2 - power / 2^SV_EIT_FORGET_SHIFT
 *     direction += e * amount / (power + |e|^2 / 2^SV_EIT_UNEXPLAINED_SHIFT) */
void sv_eit_track_directions(const sv_eit *eit, const sv_eit_fit *fits) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    int64_t *powers = state->history->powers;
    /* From a square of narrow counts to one of changes. */
    const int bits = 2 * (int)state->exponent;
    int64_t unexplained = sv_scale(sv_energy(state->narrow, eit->width), bits);
    for (int32_t k = state->settings->directions - 1; k >= 0; k--) {
        const int32_t amount = fits[k].amount;
        const int64_t square = sv_scale((int32_t)(amount * amount), bits);
        powers[k] += square - (powers[k] >> SV_EIT_FORGET_SHIFT);
        const int32_t gain = sv_ratio(amount, powers[k] + (unexplained >> SV_EIT_UNEXPLAINED_SHIFT),
                                      bits + 2 * SV_EIT_DIRECTION_BITS);
        const sv_eit_mixture step = {
            .kept = (int16_t)(fits[k].length > SV_EIT_LONGEST ? SV_EIT_SHRINKAGE : WHOLE),
            .gain = (int16_t)sv_clamp32(gain, SV_EIT_LARGEST_FACTOR),
            .bits = SV_EIT_PATTERN_BITS,
        };
        sv_eit_mix(direction_of(eit, k), state->narrow, eit->width, &step);
        add_direction(eit, k, amount);
        unexplained += square;
    }
}
