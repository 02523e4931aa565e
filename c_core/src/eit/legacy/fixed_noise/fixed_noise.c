/* The method of tables that hold their noise levels. Each frame is searched against a reference
 * that follows the last few frames, which leaves slow drift out, and now and then against the
 * baseline, which finds lasting errors. */
#include "../../baseline.h"
#include "search.h"

static int32_t *allocate_words(sv_loader *loader, int32_t count) {
    return (int32_t *)sv_allocate(loader, count, sizeof(int32_t));
}

static void load_fixed_noise(const sv_eit *eit, sv_loader *loader) {
    const int32_t count = eit->electrodes;
    const int32_t width = eit->width;
    sv_eit_fixed_noise fresh = {.limits = sv_eit_fixed_limits_load(loader)};
    fresh.usual = sv_load_words(loader, SV_EIT_FIXED_USUAL_TAG, count, -SV_EIT_FIXED_LARGEST_LOG,
                                SV_EIT_FIXED_LARGEST_LOG);
    fresh.leave_out = sv_eit_leave_out_load(eit, loader);
    fresh.reference = allocate_words(loader, width);
    fresh.hysteresis = allocate_words(loader, count);
    fresh.displaced_scores = allocate_words(loader, count);
    fresh.changes = allocate_words(loader, width);
    fresh.residuals = allocate_words(loader, width);
    fresh.narrow = sv_eit_allocate_narrow(loader, width);
    fresh.picked = sv_eit_allocate_narrow(loader, eit->share);
    fresh.projections = allocate_words(loader, count * fresh.leave_out.factors.rows);
    fresh.energies = allocate_words(loader, count);
    fresh.first_energies = allocate_words(loader, count);
    fresh.owners = (uint8_t *)sv_allocate(loader, width, sizeof(uint8_t));
    fresh.scratch.sums = sv_eit_allocate_wide(loader, width);
    if (eit->method_state != NULL) {
        *sv_eit_fixed_noise_of(eit) = fresh;
    }
}

/* Call when the frame has become the baseline. A calibrated one comes from the table. */
static void take_reference(const sv_eit *eit, bool calibrated) {
    sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    sv_eit_voltages(eit, eit->frame, state->reference);
    state->level = state->limits->quiet;
    state->has_level = calibrated;
    state->untried = calibrated;
}

static void start_fixed_noise(sv_eit *eit) {
    sv_eit_fixed_noise_of(eit)->displaced = 0;
    take_reference(eit, true);
}

/* Adds the frame's scores to the window's, and returns the electrodes that are bad in it. */
static uint32_t add_scores(const sv_eit *eit, sv_eit_removal found, uint32_t stuck) {
    const sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    uint8_t *labels = state->leave_out.labels;
    const int32_t level = sv_max(found.rest, state->level);
    uint32_t named = 0;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        int32_t score = state->energies[e] - level;
        int32_t bias = 0;
        if (sv_has_bit(found.removed, e)) {
            bias = state->limits->hysteresis;
            if (sv_has_bit(stuck, e)) {
                score = SV_EIT_FIXED_INFINITE_LOG;
                labels[e] = SV_EIT_STUCK;
            } else if (sv_has_bit(state->displaced, e)) {
                score = state->displaced_scores[e];
                labels[e] = (uint8_t)sv_max(labels[e], SV_EIT_DISPLACED);
            }
            if (score > state->limits->frame_limit) {
                named |= sv_bit(e);
            }
        }
        state->leave_out.totals[e] += sv_score_from_log2(score);
        state->hysteresis[e] += (bias - state->hysteresis[e]) >> SV_EIT_FIXED_HYSTERESIS_SHIFT;
    }
    return named;
}

/* Noise moves as far from frame to frame as it lies from the estimate. An offset does not, and the
 * reference must take it in, or the electrode would stay bad for good. */
static bool has_settled(const sv_eit *eit, int32_t electrode) {
    const sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    const sv_halfword *own = sv_eit_members(eit, electrode);
    int32_t balance = 0;
    for (int32_t i = 0; i < eit->share; i++) {
        const int32_t at = own[i];
        const int32_t estimate = sv_eit_changed_by(eit, state->reference, at, state->changes[at]);
        const int32_t offset = sv_abs(sv_eit_voltage(eit->frame[at]) - estimate);
        const int32_t step = sv_abs(eit->frame[at] - sv_eit_previous(eit)[at]);
        balance += offset >> (SV_EIT_VOLTAGE_BITS + SV_EIT_FIXED_SETTLED_SUM_SHIFT);
        balance -= step >> (SV_EIT_FIXED_SETTLED_SUM_SHIFT - SV_EIT_FIXED_SETTLED_BITS);
    }
    return balance > 0;
}

static uint32_t find_settled(const sv_eit *eit, uint32_t candidates) {
    uint32_t settled = 0;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (sv_has_bit(candidates, e) && has_settled(eit, e)) {
            settled |= sv_bit(e);
        }
    }
    return settled;
}

/* Replaces some electrodes' voltages by their estimates, from a search of the changes `since`. */
static void estimate_voltages(const sv_eit *eit, uint32_t electrodes, const int32_t *since,
                              int32_t *voltages) {
    const sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    uint8_t *cover = state->leave_out.cover;
    sv_eit_count_cover(eit, electrodes, cover);
    for (int32_t i = 0; i < eit->width; i++) {
        if (cover[i] != 0) {
            voltages[i] = sv_eit_changed_by(eit, since, i, state->changes[i]);
        }
    }
}

/* The reference follows a bad electrode's estimate, so a passing fault leaves no trace in it. */
static void repair_and_follow(const sv_eit *eit, uint32_t named, uint32_t settled) {
    const sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    int32_t *reference = state->reference;
    int32_t *estimates = state->scratch.estimates;
    uint8_t *cover = state->leave_out.cover;
    sv_eit_voltages(eit, eit->frame, estimates);
    estimate_voltages(eit, named, reference, estimates);
    sv_eit_count_cover(eit, settled, cover);
    for (int32_t i = 0; i < eit->width; i++) {
        const int32_t target = cover[i] != 0 ? sv_eit_voltage(eit->frame[i]) : estimates[i];
        reference[i] += sv_round_shift(target - reference[i], SV_EIT_FIXED_FOLLOW_SHIFT);
        eit->repaired[i] = sv_eit_counts(estimates[i]);
    }
}

/* log2(sum(|repair|) / sum(weight)): the mean relative size of an electrode's repair. */
static int32_t displacement_of(const sv_eit *eit, int32_t electrode) {
    const sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    const sv_halfword *own = sv_eit_members(eit, electrode);
    int32_t repair = 0;
    int32_t weight = 0;
    for (int32_t i = 0; i < eit->share; i++) {
        repair += sv_abs(state->scratch.unrepaired[own[i]] - state->changes[own[i]]);
        weight += eit->weights[own[i]];
    }
    return sv_log2_q16(repair) - sv_log2_q16(weight) -
           (SV_EIT_CHANGE_BITS - SV_EIT_WEIGHT_BITS) * SV_EIT_FIXED_OCTAVE;
}

/* A search removes electrodes from half of their limit, because of two bad ones each makes the
 * other look less bad. */
static int32_t gate_for(int32_t level, int32_t limit) {
    return level + limit - SV_EIT_FIXED_OCTAVE;
}

/* Searches against the baseline. The reference takes the estimates of those that it finds. */
static void find_displaced(const sv_eit *eit, uint32_t left_out) {
    sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    const sv_eit_fixed_limits *limits = state->limits;
    const int32_t *baseline = eit->baseline.voltages;
    const sv_eit_removal found =
        sv_eit_search(eit, baseline, gate_for(limits->still, limits->displaced_limit), left_out);
    const int32_t limit = sv_max(found.rest, limits->still) + limits->displaced_limit;
    state->displaced = 0;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (sv_has_bit(found.removed & ~left_out, e) && state->energies[e] > limit &&
            displacement_of(eit, e) > limits->displacement) {
            state->displaced_scores[e] = state->energies[e] - limit + limits->frame_limit;
            state->displaced |= sv_bit(e);
        }
    }
    estimate_voltages(eit, state->displaced, baseline, state->reference);
}

/* False if the frame is so unlike the table's reference that it has to replace it. */
static bool search_frame(sv_eit *eit, uint32_t stuck) {
    sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    const sv_eit_fixed_limits *limits = state->limits;
    const uint32_t known = stuck | state->displaced;
    if (!state->has_level) {
        const sv_eit_removal all =
            sv_eit_search(eit, state->reference, SV_EIT_FIXED_INFINITE_LOG, known);
        state->level = sv_max(limits->quiet, all.rest);
        state->has_level = true;
    }
    const sv_eit_removal found =
        sv_eit_search(eit, state->reference, gate_for(state->level, limits->frame_limit), known);
    if (state->untried &&
        found.rest > state->level + SV_EIT_FIXED_FOREIGN_OCTAVES * SV_EIT_FIXED_OCTAVE) {
        return false;
    }
    state->untried = false;

    const uint32_t named = add_scores(eit, found, stuck);
    state->level += (sv_max(found.rest, limits->quiet) - state->level) >> SV_EIT_FIXED_FOLLOW_SHIFT;
    const uint32_t settled = find_settled(eit, named & ~known);
    repair_and_follow(eit, named, settled);

    /* Halfway between two updates of the baseline, and in each frame while there is a cause. */
    const bool is_due =
        (uint32_t)eit->baseline.age % SV_EIT_BASELINE_PERIOD == SV_EIT_BASELINE_PERIOD / 2;
    if (is_due || state->displaced != 0 || settled != 0) {
        find_displaced(eit, stuck | (named & ~settled & ~state->displaced));
    }
    sv_eit_update_baseline(eit, state->reference);
    return true;
}

static sv_eit_reason judge_fixed_noise(sv_eit *eit, uint32_t stuck) {
    if (eit->baseline.age != 0 && search_frame(eit, stuck)) {
        return SV_EIT_JUDGED;
    }
    sv_eit_copy_frame(eit);
    sv_eit_set_baseline(eit, 1);
    take_reference(eit, false);
    return SV_EIT_REFERENCE;
}

/* limit = frame limit + window limit * (frames - 1), since the mean of more frames scatters less.
 */
static void close_fixed_noise(sv_eit *eit, sv_sensor_result *result) {
    const sv_eit_fixed_noise *state = sv_eit_fixed_noise_of(eit);
    const int32_t later_frames = sv_max(eit->window.judged - 1, 0);
    const int32_t limit = sv_score_from_log2(state->limits->frame_limit) +
                          sv_score_from_log2(state->limits->window_limit) * later_frames;
    sv_eit_close_totals(eit, &state->leave_out, limit, result);
}

const sv_eit_method sv_eit_fixed_noise_method = {
    .state_size = sizeof(sv_eit_fixed_noise),
    .load = load_fixed_noise,
    .start = start_fixed_noise,
    .judge = judge_fixed_noise,
    .close = close_fixed_noise,
};
