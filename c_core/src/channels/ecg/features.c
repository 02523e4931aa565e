/* Each band's covariance C is inverted where it stands, by the sweep operator: a sweep on each lead
 * turns -C into the inverse. The inverse's diagonal is one over the power of a lead that the others
 * do not explain, and the rest of it gives the partial correlations.
 *
 * A matrix is its lower triangle. Its entries are held within 32 bits, and read as Q18. */
#include "features.h"

#include "../evidence.h"

enum { QRS_BAND = SV_FAST_BAND, WIDE_BAND = SV_SLOW_BAND };

/* The first step of each stage of a band. From READ_POWERS on, a step is for one lead or limb. */
enum {
    NEGATE,
    COMPLETE,
    READ_POWERS,
    SWEEP = READ_POWERS + SV_ECG_LEAD_COUNT,
    READ_PRECISIONS = SWEEP + SV_ECG_LEAD_COUNT,
    READ_LIMBS = READ_PRECISIONS + SV_ECG_LEAD_COUNT,
    BAND_STEPS = READ_LIMBS + SV_ECG_LIMB_COUNT
};
typedef char sv_the_schema_counts_these_steps[BAND_STEPS == SV_ECG_BAND_STEPS ? 1 : -1];

static int32_t entry(const int64_t *matrix, int32_t i, int32_t j) {
    return (int32_t)matrix[sv_triangle_index(i, j)];
}

static int16_t *level_row(sv_ecg *ecg, int32_t level) {
    return ecg->features + (ptrdiff_t)level * SV_ECG_COLUMNS;
}

/* log2 |value| */
static int32_t level_of(int32_t value) {
    return sv_word_log2((uint32_t)sv_abs(value)) >> (SV_CURVE_BITS - SV_ECG_LEVEL_BITS);
}

/* From the window's means to -C. */
static void negate(int64_t *matrix) {
    for (int32_t n = 0; n < sv_triangle_size(SV_ECG_LEAD_COUNT); n++) {
        const int64_t power = matrix[n] >> (SV_CHANNELS_MEAN_BITS - SV_ECG_POWER_BITS);
        matrix[n] = -sv_clamp64(power, SV_ECG_POWER_LIMIT);
    }
}

/* If lead = u first + v second, then  C[lead, other] = u C[first, other] + v C[second, other]. */
static void derive_entry(int64_t *matrix, const sv_ecg_derivation *way, const sv_word *weights,
                         int32_t other) {
    const int64_t sum = sv_multiply(entry(matrix, way->first, other), weights[0]) +
                        sv_multiply(entry(matrix, way->second, other), weights[1]);
    matrix[sv_triangle_index(way->lead, other)] =
        sv_clamp64(sum >> SV_ECG_DERIVED_BITS, SV_ECG_POWER_LIMIT);
}

/* Fills in the absent limb leads that follow from others, and returns those. */
static uint32_t derive_leads(int64_t *matrix, const sv_ecg_sections *table, uint32_t absent) {
    uint32_t lacking = absent;
    for (int32_t n = 0; n < SV_ECG_DERIVATION_COUNT; n++) {
        const sv_ecg_derivation *way = &table->derivations[n];
        const sv_word *weights = (const sv_word *)table->gains->derived + (ptrdiff_t)2 * n;
        if (sv_has_bit(lacking, way->lead) && !sv_has_bit(lacking, way->first) &&
            !sv_has_bit(lacking, way->second)) {
            for (int32_t other = 0; other < SV_ECG_LEAD_COUNT; other++) {
                derive_entry(matrix, way, weights, other);
            }
            /* Its own power again, as that needs its entries with both of the others. */
            derive_entry(matrix, way, weights, way->lead);
            lacking &= ~sv_bit(way->lead);
        }
    }
    return absent & ~lacking;
}

/* C_ii += C_ii / 2^RIDGE_SHIFT + NOISE_FLOOR, in the matrix -C. */
static void add_ridge(int64_t *matrix) {
    for (int32_t i = 0; i < SV_ECG_LEAD_COUNT; i++) {
        int64_t *diagonal = &matrix[sv_triangle_size(i) + i];
        const int32_t negated = (int32_t)*diagonal;
        *diagonal = negated + (negated >> SV_ECG_RIDGE_SHIFT) - SV_ECG_NOISE_FLOOR;
    }
}

/* For the pivot p, and all other i and j:
 *
 *     M_ij -= M_ip M_jp / M_pp,    M_ip = M_ip / M_pp,    M_pp = -1 / M_pp
 *
 * The first formula gives the other two, once the pivot's row is zeroed and its column has -1. */
static void sweep(int64_t *matrix, int32_t pivot) {
    int32_t column[SV_ECG_LEAD_COUNT];
    for (int32_t i = 0; i < SV_ECG_LEAD_COUNT; i++) {
        int64_t *place = &matrix[sv_triangle_index(i, pivot)];
        column[i] = (int32_t)*place;
        *place = 0;
    }
    const int32_t divisor = column[pivot];
    column[pivot] = -SV_ONE(SV_ECG_MATRIX_BITS);

    int32_t shares[SV_ECG_LEAD_COUNT];
    int64_t *place = matrix;
    for (int32_t i = 0; i < SV_ECG_LEAD_COUNT; i++) {
        shares[i] = sv_word_ratio(column[i], divisor, SV_ECG_MATRIX_BITS);
        for (int32_t j = 0; j <= i; j++, place++) {
            const int64_t part = sv_scale(sv_multiply(column[i], shares[j]), -SV_ECG_MATRIX_BITS);
            *place = sv_clamp64(*place - part, INT32_MAX);
        }
    }
}

/* Takes a lead's level from the diagonal. Unless `correlations` is NULL, also takes those with the
 * leads before it, by way of their levels:  r = M_ij / sqrt(M_ii M_jj), within +-1. */
static void read_lead(const int64_t *matrix, int32_t lead, int16_t *levels, int16_t *correlations) {
    const int64_t *row = matrix + sv_triangle_size(lead);
    const int32_t diagonal = (int32_t)row[lead];
    levels[lead] = (int16_t)level_of(diagonal);
    if (correlations == NULL) {
        return;
    }
    int16_t *own = correlations + sv_triangle_size(lead - 1);
    for (int32_t j = 0; j < lead; j++) {
        const int32_t value = (int32_t)row[j];
        const int32_t log_square = sv_min(2 * level_of(value) - levels[lead] - levels[j], 0);
        const int32_t size = sv_exp2(log_square * SV_ONE(SV_CURVE_BITS - SV_ECG_LEVEL_BITS - 1),
                                     SV_ECG_CORRELATION_BITS);
        /* The diagonal tells whether this is -C or the inverse. */
        own[j] = (int16_t)((value < 0) == (diagonal < 0) ? size : -size);
    }
}

/* The level of a' M a, for the inverse M and the limb's gains a. */
static int16_t limb_precision(const sv_channels *state, const sv_ecg *ecg, int32_t band,
                              int32_t limb) {
    const sv_word *gains =
        (const sv_word *)ecg->table.gains->limbs + (ptrdiff_t)limb * SV_ECG_LEAD_COUNT;
    const int64_t precision = sv_weighted_power(state, band, gains);
    return (int16_t)(sv_log2(precision) >> (SV_CURVE_BITS - SV_ECG_LEVEL_BITS));
}

static void band_step(const sv_channels *state, sv_ecg *ecg, int32_t band, int32_t step) {
    const bool is_qrs = band == QRS_BAND;
    int64_t *matrix = sv_covariance(state, band);
    int16_t *powers = level_row(ecg, is_qrs ? SV_ECG_QRS_POWER : SV_ECG_WIDE_POWER);
    int16_t *precisions = level_row(ecg, is_qrs ? SV_ECG_QRS_PRECISION : SV_ECG_WIDE_PRECISION);
    int16_t *correlations = is_qrs ? &ecg->features[SV_ECG_FIRST_CORRELATION] : NULL;
    int16_t *partials = is_qrs ? &ecg->features[SV_ECG_FIRST_PARTIAL] : NULL;
    if (step == NEGATE) {
        negate(matrix);
    } else if (step == COMPLETE) {
        ecg->derived = derive_leads(matrix, &ecg->table, state->result->absent);
        add_ridge(matrix);
    } else if (step < SWEEP) {
        read_lead(matrix, step - READ_POWERS, powers, correlations);
    } else if (step < READ_PRECISIONS) {
        sweep(matrix, step - SWEEP);
    } else if (step < READ_LIMBS) {
        read_lead(matrix, step - READ_PRECISIONS, precisions, partials);
    } else {
        const int32_t limb = step - READ_LIMBS;
        precisions[SV_ECG_FIRST_LIMB + limb] = limb_precision(state, ecg, band, limb);
    }
}

/* The magnitudes and swings. Each gains a count, so that it has a logarithm. */
static void read_sizes(const sv_channels *state, sv_ecg *ecg) {
    const int32_t length = level_of(state->ended.length);
    for (int32_t i = 0; i < SV_ECG_LEAD_COUNT; i++) {
        const sv_channel *lead = &state->ended.channels[i];
        const int32_t qrs = level_of(sv_channel_magnitude(state, QRS_BAND, i) + 1);
        const int32_t wide = level_of(sv_channel_magnitude(state, WIDE_BAND, i) + 1);
        level_row(ecg, SV_ECG_QRS_MAGNITUDE)[i] = (int16_t)(qrs - length);
        level_row(ecg, SV_ECG_WIDE_MAGNITUDE)[i] = (int16_t)(wide - length);
        level_row(ecg, SV_ECG_SWING)[i] = (int16_t)level_of(lead->highest - lead->lowest + 1);
    }
}

static void average_chest_leads(sv_ecg *ecg) {
    for (int32_t first = 0; first < SV_ECG_FIRST_CORRELATION; first += SV_ECG_COLUMNS) {
        int16_t *row = &ecg->features[first];
        int32_t total = 0;
        for (int32_t i = SV_ECG_LIMB_LEAD_COUNT; i < SV_ECG_LEAD_COUNT; i++) {
            total += row[i];
        }
        row[SV_ECG_CHEST_MEAN] =
            (int16_t)sv_word_ratio(total, SV_ECG_LEAD_COUNT - SV_ECG_LIMB_LEAD_COUNT, 0);
    }
}

static uint32_t recorded_leads(const sv_channels *state) {
    uint32_t recorded = SV_ECG_EVERY_LEAD_MASK & ~state->result->absent;
    for (int32_t i = 0; i < SV_ECG_LEAD_COUNT; i++) {
        const int32_t label = state->ended.channels[i].label;
        const bool has_lost_shape = label == SV_CHANNELS_CLIPPED || label == SV_CHANNELS_FLAT ||
                                    label == SV_CHANNELS_MISSING;
        if (has_lost_shape && state->result->channels.scores[i] > SV_SCORE_LIMIT) {
            recorded &= ~sv_bit(i);
        }
    }
    return recorded;
}

void sv_ecg_feature_step(const sv_channels *state, sv_ecg *ecg, int32_t step) {
    if (step < BAND_STEPS) {
        band_step(state, ecg, QRS_BAND, step);
    } else if (step < SV_ECG_FEATURE_STEPS - 1) {
        band_step(state, ecg, WIDE_BAND, step - BAND_STEPS);
    } else {
        read_sizes(state, ecg);
        average_chest_leads(ecg);
        ecg->recorded = recorded_leads(state);
    }
}
