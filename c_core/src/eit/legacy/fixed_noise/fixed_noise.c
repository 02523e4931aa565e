/* The method of tables that hold their noise levels. Each frame is searched against a reference
 * that follows the last few frames, which leaves slow drift out, and now and then against the
 * baseline, which finds lasting errors. */
#include "../../baseline.h"
#include "../../leave_out.h"
#include "search.h"

enum { FOREIGN_OCTAVES = 6, FOLLOW_SHIFT = 2, HYSTERESIS_SHIFT = 3 };

static void load_fixed_noise(sv_eit *eit, sv_loader *loader) {
    sv_eit_fixed_noise *state = &eit->state.fixed_noise;
    const int32_t count = eit->electrodes;
    const int32_t bound = 64 * SV_EIT_OCTAVE;
    eit->limits = sv_load_words(loader, SV_TAG('L', 'I', 'M', 'S'), SV_EIT_LIMITS, -bound, bound);
    state->usual = sv_load_words(loader, SV_TAG('U', 'S', 'U', 'L'), count, -bound, bound);
    sv_eit_load_factors(eit, loader);
    if (loader->status != SV_OK || !sv_require(loader, eit->limits[SV_EIT_WINDOW_LIMIT] > 0 &&
                                                           eit->limits[SV_EIT_FRAME_LIMIT] > 0)) {
        return;
    }
    /* start_fixed_noise() shares this out. */
    const int32_t words = eit->width + sv_padded(eit->width) + count * (4 + eit->leave_out.rows);
    state->reference = (int32_t *)sv_allocate(loader, words, sizeof(int32_t));
    state->owners = (uint8_t *)sv_allocate(loader, eit->width, 1);
}

/* Call when the frame has become the baseline. A calibrated one comes from the table. */
static void take_reference(sv_eit *eit, bool calibrated) {
    sv_eit_fixed_noise *state = &eit->state.fixed_noise;
    sv_eit_voltages(eit, eit->frame, state->reference);
    state->level = eit->limits[SV_EIT_QUIET];
    state->has_level = calibrated;
    state->untried = calibrated;
}

/* Noise moves as far from frame to frame as it lies from the estimate. An offset does not, and the
 * reference must take it in, or the electrode would stay bad for good. */
static bool has_settled(const sv_eit *eit, int32_t electrode) {
    const sv_eit_fixed_noise *state = &eit->state.fixed_noise;
    const sv_halfword *members = sv_eit_members(eit, electrode);
    int32_t balance = 0;
    for (int32_t i = 0; i < eit->share; i++) {
        const int32_t at = members[i];
        const int32_t estimate = sv_eit_changed_by(eit, state->reference, at, eit->changes[at]);
        balance += (sv_abs(sv_eit_voltage(eit->frame[at]) - estimate) >> 8) -
                   (sv_abs(eit->frame[at] - eit->repaired[at]) >> 1);
    }
    return balance > 0;
}

static void estimate(const sv_eit *eit, uint32_t electrodes, const int32_t *since, int32_t *into) {
    sv_eit_count_cover(eit, electrodes);
    for (int32_t i = eit->width; i-- > 0;) {
        if (eit->cover[i] != 0) {
            into[i] = sv_eit_changed_by(eit, since, i, eit->changes[i]);
        }
    }
}

/* The reference follows a bad electrode's estimate, so a passing fault leaves no trace in it. */
static void repair_and_follow(sv_eit *eit, uint32_t named, uint32_t settled) {
    int32_t *reference = eit->state.fixed_noise.reference;
    sv_eit_voltages(eit, eit->frame, eit->wide);
    estimate(eit, named, reference, eit->wide);
    sv_eit_count_cover(eit, settled);
    for (int32_t i = eit->width; i-- > 0;) {
        const int32_t target = eit->cover[i] != 0 ? sv_eit_voltage(eit->frame[i]) : eit->wide[i];
        reference[i] += (target - reference[i] + SV_ONE(FOLLOW_SHIFT - 1)) >> FOLLOW_SHIFT;
        eit->repaired[i] = sv_eit_counts(eit->wide[i]);
    }
}

/* The logarithm of the mean relative size of an electrode's repair. */
static int32_t displacement(const sv_eit *eit, int32_t electrode) {
    const sv_eit_fixed_noise *state = &eit->state.fixed_noise;
    const sv_halfword *members = sv_eit_members(eit, electrode);
    int32_t repair = 0;
    int32_t weight = 0;
    for (int32_t i = 0; i < eit->share; i++) {
        repair += sv_abs(state->residuals[members[i]] - eit->changes[members[i]]);
        weight += eit->weights[members[i]];
    }
    return sv_log2_q16(repair) - sv_log2_q16(weight) -
           (SV_EIT_CHANGE_BITS - SV_EIT_WEIGHT_BITS) * SV_EIT_OCTAVE;
}

static void find_displaced(sv_eit *eit, uint32_t left_out) {
    sv_eit_fixed_noise *state = &eit->state.fixed_noise;
    const sv_word *limits = eit->limits;
    const int32_t gate = limits[SV_EIT_STILL] + limits[SV_EIT_DISPLACED_LIMIT] - SV_EIT_OCTAVE;
    const sv_eit_finding found = sv_eit_search(eit, eit->baseline, gate, left_out);
    const int32_t limit = sv_max(found.rest, limits[SV_EIT_STILL]) + limits[SV_EIT_DISPLACED_LIMIT];
    uint32_t displaced = 0;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (sv_has_bit(found.removed & ~left_out, e) && state->energies[e] > limit &&
            displacement(eit, e) > limits[SV_EIT_DISPLACEMENT]) {
            state->displaced[e] = state->energies[e] - limit + limits[SV_EIT_FRAME_LIMIT];
            displaced |= sv_bit(e);
        }
    }
    state->displaced_set = displaced;
    estimate(eit, displaced, eit->baseline, state->reference);
}

/* Adds the frame's scores to the window's, and returns the electrodes that are bad in it. */
static uint32_t add_scores(sv_eit *eit, sv_eit_finding found, uint32_t stuck) {
    sv_eit_fixed_noise *state = &eit->state.fixed_noise;
    const int32_t level = sv_max(found.rest, state->level);
    uint32_t named = 0;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        const bool removed = sv_has_bit(found.removed, e);
        int32_t score = state->energies[e] - level;
        if (removed && sv_has_bit(stuck, e)) {
            score = SV_EIT_CLOSED_GATE;
            eit->labels[e] = SV_EIT_STUCK;
        } else if (removed && sv_has_bit(state->displaced_set, e)) {
            score = state->displaced[e];
            eit->labels[e] = (uint8_t)sv_max(eit->labels[e], SV_EIT_DISPLACED);
        }
        named |= removed && score > eit->limits[SV_EIT_FRAME_LIMIT] ? sv_bit(e) : 0;
        eit->totals[e] += sv_score_from_log2(score);
        const int32_t bias = removed ? eit->limits[SV_EIT_HYSTERESIS] : 0;
        state->hysteresis[e] += (bias - state->hysteresis[e]) >> HYSTERESIS_SHIFT;
    }
    return named;
}

/* False if the frame is so unlike the table's reference that it has to replace it. */
static bool search_frame(sv_eit *eit, uint32_t stuck) {
    sv_eit_fixed_noise *state = &eit->state.fixed_noise;
    const int32_t quiet = eit->limits[SV_EIT_QUIET];
    const uint32_t displaced = state->displaced_set;
    const uint32_t known = stuck | displaced;
    if (!state->has_level) {
        state->level =
            sv_max(quiet, sv_eit_search(eit, state->reference, SV_EIT_CLOSED_GATE, known).rest);
        state->has_level = true;
    }
    /* Half the limit, because of two bad electrodes each makes the other look less bad. */
    const int32_t gate = state->level + eit->limits[SV_EIT_FRAME_LIMIT] - SV_EIT_OCTAVE;
    const sv_eit_finding found = sv_eit_search(eit, state->reference, gate, known);
    if (state->untried && found.rest > state->level + FOREIGN_OCTAVES * SV_EIT_OCTAVE) {
        return false;
    }
    state->untried = false;
    const uint32_t named = add_scores(eit, found, stuck);
    state->level += (sv_max(found.rest, quiet) - state->level) >> FOLLOW_SHIFT;
    uint32_t settled = 0;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        settled |= sv_has_bit(named & ~known, e) && has_settled(eit, e) ? sv_bit(e) : 0;
    }
    repair_and_follow(eit, named, settled);
    if ((uint32_t)eit->age % SV_EIT_BASELINE_PERIOD == SV_EIT_BASELINE_PERIOD / 2 ||
        (displaced | settled) != 0) {
        find_displaced(eit, stuck | (named & ~settled & ~displaced));
    }
    sv_eit_update_baseline(eit, state->reference);
    return true;
}

static sv_eit_reason judge_fixed_noise(sv_eit *eit, uint32_t stuck) {
    if (eit->age != 0 && search_frame(eit, stuck)) {
        return SV_EIT_JUDGED;
    }
    sv_eit_keep_frame(eit);
    sv_eit_set_baseline(eit, 1);
    take_reference(eit, false);
    return SV_EIT_REFERENCE;
}

static void start_fixed_noise(sv_eit *eit) {
    sv_eit_fixed_noise *state = &eit->state.fixed_noise;
    state->residuals = state->reference + eit->width;
    state->hysteresis = state->residuals + sv_padded(eit->width);
    state->displaced = state->hysteresis + eit->electrodes;
    state->energies = state->displaced + eit->electrodes;
    state->first_energies = state->energies + eit->electrodes;
    state->projections = state->first_energies + eit->electrodes;
    state->displaced_set = 0;
    take_reference(eit, true);
}

/* The mean of more frames scatters less, so its limit is lower. */
static void close_fixed_noise(sv_eit *eit, sv_sensor_result *result) {
    sv_eit_close_totals(eit, result,
                        sv_score_from_log2(eit->limits[SV_EIT_FRAME_LIMIT]) +
                            sv_score_from_log2(eit->limits[SV_EIT_WINDOW_LIMIT]) *
                                sv_max(eit->judged - 1, 0));
}

const sv_eit_method sv_eit_fixed_noise_method = {load_fixed_noise, start_fixed_noise,
                                                 judge_fixed_noise, close_fixed_noise};
