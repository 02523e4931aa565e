/* The paper's method: the error of estimating electrode j without i and j, for every pair.
 *
 * With P = inv(H Sx H' + noise), the leave-out residual of measurements S is inv(P[S,S]) (P z)[S],
 * so one product with P serves every pair. The model is reciprocal, so z is a half frame: the mean
 * of each reciprocal pair of changes. Half their difference is all error. */
#include "../../anova.h"

#include "../baseline.h"
#include "schema.h"

/* A narrow vector of a half frame, which is the true one times 2^`shift`. */
typedef struct {
    sv_halfword *values;
    int shift;
} half_frame;

typedef struct {
    /* From the table. */
    const sv_eit_paper_limits *limits;
    const sv_eit_paper_pair *pairs;
    const sv_halfword *reciprocals;
    const sv_halfword *rotation; /* NULL unless one pair stands for all at its distance */
    const sv_halfword *sets;
    sv_matrix precision; /* P */
    sv_matrix inverses;  /* a block inv(P[S,S]) for each pair */
    int32_t pair_count;

    int64_t *errors; /* of the window; at [i][j], that of j without i and j */

    /* Of the latest frame. */
    int32_t *changes;
    half_frame products; /* P z */
    half_frame differences;
    /* Scratch: the result of a product, and a narrow vector until the next step takes it. */
    int32_t *wide;
    sv_halfword *narrow;
} paper_state;

static paper_state *paper_of(const sv_eit *eit) {
    return (paper_state *)eit->method_state;
}

/* A half frame has the first of each reciprocal pair. */
static int32_t count_half_frame(const sv_eit *eit, const sv_halfword *reciprocals) {
    int32_t count = 0;
    for (int32_t i = 0; i < eit->width; i++) {
        if (i <= reciprocals[i]) {
            count++;
        }
    }
    return count;
}

static void check_pair(const sv_eit *eit, sv_loader *loader, const sv_eit_paper_pair *pair,
                       int32_t longest) {
    sv_require(loader, pair->first < pair->second && pair->second < eit->electrodes);
    sv_require(loader, pair->first_end <= pair->second_start &&
                           pair->second_start <= pair->set_size && pair->set_size <= longest);
}

static void load_pairs(const sv_eit *eit, sv_loader *loader, int32_t half, paper_state *state) {
    int32_t count = eit->electrodes * (eit->electrodes - 1) / 2;
    if (sv_has_section(loader->table, SV_EIT_PAPER_ROTATION_TAG)) {
        state->rotation = sv_load_halfwords(loader, SV_EIT_PAPER_ROTATION_TAG, half, half - 1);
        count = eit->electrodes / 2;
    }
    state->pair_count = count;

    /* The length that the sets are padded to follows from their section's size. */
    const sv_section sets = sv_table_section(loader->table, SV_EIT_PAPER_SETS_TAG);
    const int32_t halfwords = (int32_t)(sets.size / sizeof(sv_halfword));
    const int32_t longest = sv_min(sv_eit_quotient(halfwords, count), half);
    state->sets = sv_load_halfwords(loader, SV_EIT_PAPER_SETS_TAG, count * longest, half - 1);
    state->pairs = sv_eit_paper_pair_load(loader, count);
    state->precision = sv_load_matrix(loader, SV_EIT_PAPER_PRECISION_TAG, 1, half);
    state->inverses = sv_load_matrix(loader, SV_EIT_PAPER_INVERSES_TAG, count, longest);
    sv_require(loader, state->precision.rows == half && state->inverses.rows == longest);
    for (int32_t number = 0; loader->status == SV_OK && number < count; number++) {
        check_pair(eit, loader, &state->pairs[number], longest);
    }
}

static void load_paper(const sv_eit *eit, sv_loader *loader) {
    paper_state fresh = {.limits = sv_eit_paper_limits_load(loader)};
    fresh.reciprocals =
        sv_load_halfwords(loader, SV_EIT_RECIPROCALS_TAG, eit->width, eit->width - 1);
    if (loader->status != SV_OK) {
        return;
    }
    const int32_t half = count_half_frame(eit, fresh.reciprocals);
    load_pairs(eit, loader, half, &fresh);
    fresh.errors =
        (int64_t *)sv_allocate(loader, eit->electrodes * eit->electrodes, sizeof(int64_t));
    fresh.changes = sv_eit_allocate_wide(loader, eit->width);
    fresh.products.values = sv_eit_allocate_narrow(loader, half);
    fresh.differences.values = sv_eit_allocate_narrow(loader, half);
    fresh.wide = sv_eit_allocate_wide(loader, half);
    fresh.narrow = sv_eit_allocate_narrow(loader, half);
    if (eit->method_state != NULL) {
        *paper_of(eit) = fresh;
    }
}

/* All that the method remembers starts from zero. */
static void start_paper(sv_eit *eit) {
    (void)eit;
}

/* narrow = (change + sign * its reciprocal) / 2, for a half frame. Returns its shift. */
static int fold_reciprocals(const sv_eit *eit, int32_t sign, sv_halfword *narrow) {
    const paper_state *state = paper_of(eit);
    int32_t count = 0;
    for (int32_t i = 0; i < eit->width; i++) {
        const int32_t other = state->reciprocals[i];
        if (i <= other) {
            state->wide[count++] = (state->changes[i] + sign * state->changes[other]) >> 1;
        }
    }
    return sv_narrow(state->wide, count, SV_NARROW_BITS, narrow);
}

static void find_products(const sv_eit *eit) {
    paper_state *state = paper_of(eit);
    int shift = fold_reciprocals(eit, 1, state->narrow);
    shift += sv_product(&state->precision, 0, state->narrow, state->wide);
    shift +=
        sv_narrow(state->wide, state->precision.rows, state->inverses.bits, state->products.values);
    state->products.shift = shift;
}

/* *sum += |errors|^2, saturating, for errors that are the true ones times 2^`shift`. */
static void add_squares(int64_t *sum, const sv_halfword *errors, int32_t count, int shift) {
    const int64_t largest = INT64_C(1) << SV_EIT_PAPER_ERROR_SUM_BITS;
    const int32_t up = sv_min(-2 * shift - SV_EIT_PAPER_ERROR_SHIFT, SV_EIT_PAPER_LONGEST_SHIFT);
    *sum += sv_scale(sv_energy(errors, count), (int)up);
    if (*sum > largest) {
        *sum = largest;
    }
}

/* Adds the squared errors of some measurements: their reciprocal differences, and their leave-out
 * residuals, which are the true ones times 2^`shift`. */
static void add_errors(const paper_state *state, int64_t *sum, const sv_halfword *places,
                       const int32_t *residuals, int32_t count, int shift) {
    sv_gather(state->differences.values, places, count, state->narrow);
    add_squares(sum, state->narrow, count, state->differences.shift);
    shift += sv_narrow(residuals, count, SV_NARROW_BITS, state->narrow);
    add_squares(sum, state->narrow, count, shift);
}

/* The half frames have been rotated `turns` times. */
static void judge_pair(const sv_eit *eit, int32_t number, int32_t turns) {
    const paper_state *state = paper_of(eit);
    const sv_eit_paper_pair *pair = &state->pairs[number];
    const sv_halfword *set = state->sets + (ptrdiff_t)number * state->inverses.rows;
    const int32_t count = eit->electrodes;
    const int32_t i = sv_eit_turned(eit, pair->first, turns);
    const int32_t j = sv_eit_turned(eit, pair->second, turns);

    int32_t *residuals = state->wide;
    sv_gather(state->products.values, set, state->inverses.rows, state->narrow);
    const int shift =
        state->products.shift + sv_product(&state->inverses, number, state->narrow, residuals);

    const int32_t start = pair->second_start;
    add_errors(state, &state->errors[i * count + j], set + start, residuals + start,
               pair->set_size - start, shift);
    /* Opposite electrodes come up twice as the ring turns. */
    if (state->rotation == NULL || 2 * (pair->second - pair->first) != count) {
        add_errors(state, &state->errors[j * count + i], set, residuals, pair->first_end, shift);
    }
}

static void judge_pairs(const sv_eit *eit, int32_t turns) {
    for (int32_t number = 0; number < paper_of(eit)->pair_count; number++) {
        judge_pair(eit, number, turns);
    }
}

/* By one electrode. */
static void rotate(const paper_state *state, sv_halfword *values) {
    const int32_t half = state->precision.rows;
    sv_gather(values, state->rotation, half, state->narrow);
    for (int32_t i = 0; i < half; i++) {
        values[i] = state->narrow[i];
    }
}

static sv_eit_reason judge_paper(sv_eit *eit, uint32_t stuck) {
    paper_state *state = paper_of(eit);
    (void)stuck;
    sv_eit_copy_frame(eit);
    if (eit->baseline.age == 0) {
        sv_eit_set_baseline(eit, 1);
        return SV_EIT_REFERENCE;
    }
    sv_eit_changes(eit, eit->baseline.voltages, state->changes);
    state->differences.shift = fold_reciprocals(eit, -1, state->differences.values);
    find_products(eit);
    if (state->rotation == NULL) {
        judge_pairs(eit, 0);
    } else {
        for (int32_t turns = 0; turns < eit->electrodes; turns++) {
            judge_pairs(eit, turns);
            rotate(state, state->products.values);
            rotate(state, state->differences.values);
        }
    }
    sv_eit_update_baseline(eit, eit->baseline.voltages);
    return SV_EIT_JUDGED;
}

/* Leaving out a bad electrode lowers the errors, so the test looks on the low side. */
static void close_paper(sv_eit *eit, sv_sensor_result *result) {
    const paper_state *state = paper_of(eit);
    result->f_ratio = sv_anova(state->errors, eit->electrodes, state->limits->critical_values, -1,
                               result->scores);
    sv_set_verdict(result, eit->window.reason);
    for (int32_t i = 0; i < eit->electrodes * eit->electrodes; i++) {
        state->errors[i] = 0;
    }
}

const sv_eit_method sv_eit_paper_method = {
    .state_size = sizeof(paper_state),
    .load = load_paper,
    .start = start_paper,
    .judge = judge_paper,
    .close = close_paper,
};
