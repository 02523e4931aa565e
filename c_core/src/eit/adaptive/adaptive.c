/* The default method. It learns each measurement's noise and the subject's strongest patterns of
 * change from the stream, and starts afresh when the set-up changes. */
#include "../baseline.h"
#include "checks.h"
#include "subspace.h"

static void load_sections(const sv_eit *eit, sv_loader *loader, sv_eit_adaptive *state) {
    const int32_t count = eit->electrodes;
    const int32_t width = eit->width;
    const int32_t directions = state->settings->directions;
    state->first_directions =
        sv_load_halfwords(loader, SV_EIT_FIRST_DIRECTIONS_TAG, directions * sv_padded(width),
                          2 * SV_EIT_DIRECTION_OFFSET - 1);
    state->leave_out = sv_eit_leave_out_load(eit, loader);
    state->transposed_basis =
        sv_load_matrix(loader, SV_EIT_TRANSPOSED_BASIS_TAG, 1, state->leave_out.basis.rows);
    sv_require(loader, state->transposed_basis.rows == width);
    state->reciprocals = sv_load_halfwords(loader, SV_EIT_RECIPROCALS_TAG, width, width - 1);
    state->peers = sv_load_halfwords(loader, SV_EIT_PEERS_TAG, state->settings->peer_groups * count,
                                     width - 1);
    state->swap_patterns =
        sv_load_halfwords(loader, SV_EIT_SWAP_PATTERNS_TAG, count / 2 * count, eit->share);
    if (eit->calibration != NULL) {
        state->calibrated_levels =
            sv_load_words(loader, SV_EIT_LEVELS_TAG, width + directions, 0, SV_EIT_LARGEST_LEVEL);
    }
}

static void allocate_arrays(const sv_eit *eit, sv_loader *loader, sv_eit_adaptive *state) {
    const int32_t width = eit->width;
    state->history = (sv_eit_history *)sv_allocate(loader, 1, sizeof *state->history);
    state->noise = sv_eit_allocate_wide(loader, width);
    state->directions =
        sv_eit_allocate_narrow(loader, state->settings->directions * sv_padded(width));
    state->found = (sv_eit_findings *)sv_allocate(loader, 1, sizeof *state->found);
    state->changes = sv_eit_allocate_wide(loader, width);
    state->narrow = sv_eit_allocate_narrow(loader, width);
    state->fit_weights = sv_eit_allocate_narrow(loader, width);
    state->predicted = sv_eit_allocate_narrow(loader, width);
    state->residuals = sv_eit_allocate_narrow(loader, width);
    state->corrections = sv_eit_allocate_narrow(loader, eit->share);
    state->scratch.sums = sv_eit_allocate_wide(loader, width);
}

static void load_adaptive(const sv_eit *eit, sv_loader *loader) {
    sv_eit_adaptive fresh = {.settings = sv_eit_settings_load(loader)};
    if (loader->status != SV_OK) {
        return;
    }
    load_sections(eit, loader, &fresh);
    allocate_arrays(eit, loader, &fresh);
    if (eit->method_state != NULL) {
        *sv_eit_adaptive_of(eit) = fresh;
    }
}

static void start_adaptive(sv_eit *eit) {
    sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    state->covered = 0;
    if (state->calibrated_levels != NULL) {
        sv_eit_start_noise(eit, state->calibrated_levels);
        sv_eit_start_directions(eit, state->calibrated_levels + eit->width);
        state->history->frames =
            sv_min(state->settings->head_start_frames, SV_EIT_MAX_LEARNED_FRAMES);
    }
}

/* Forgets what was learned, and what the tests that rest on it have found. */
static void restart(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    sv_eit_history *history = state->history;
    sv_eit_keep_findings(state->found, history->gross);
    sv_eit_start_noise(eit, NULL);
    sv_eit_start_directions(eit, NULL);
    history->frames = 0;
    history->baseline_valid = false;
    history->detached = history->gross;
}

/* Runs the tests that compare the frame with earlier ones, and repairs it. False, with neither
 * done, if the earlier ones are of another set-up. */
static bool test_changes(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const sv_eit_history *history = state->history;
    const bool put_back = (history->detached & ~history->gross) != 0;
    if (history->frames == 0 || eit->repeats >= SV_EIT_IDLE_REPEATS || put_back) {
        return false;
    }
    sv_eit_voltages(eit, sv_eit_previous(eit), state->changes);
    sv_eit_changes(eit, state->changes, state->changes);
    const int32_t jumps = sv_eit_narrow_changes(eit, state->found->excluded);
    if (3 * jumps > SV_EIT_JUMPED_THIRDS * eit->width) {
        return false;
    }
    if (!sv_eit_test_step(eit)) {
        sv_eit_test_contact(eit);
    }
    sv_eit_test_noise(eit);
    sv_eit_test_drift(eit);
    return true;
}

/* Until it is valid, the baseline is each frame in turn. */
static void move_baseline(sv_eit *eit, bool is_sound) {
    sv_eit_history *history = sv_eit_adaptive_of(eit)->history;
    if (history->baseline_valid) {
        sv_eit_update_baseline(eit, eit->baseline.voltages);
    } else {
        sv_eit_set_baseline(eit, SV_EIT_SETTLED_AGE);
        history->baseline_valid = is_sound;
    }
}

static void add_to_window(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const sv_eit_leave_out *window = &state->leave_out;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        window->totals[e] += state->found->scores[e];
        window->labels[e] = (uint8_t)sv_max(window->labels[e], state->found->labels[e]);
    }
}

static sv_eit_reason judge_adaptive(sv_eit *eit, uint32_t stuck) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    sv_eit_findings *found = state->found;
    sv_eit_history *history = state->history;
    found->suspect = found->bad & ~history->drifted;
    sv_eit_keep_findings(found, 0);

    if (!sv_eit_test_gross(eit)) {
        sv_eit_keep_findings(found, 0);
        sv_eit_copy_frame(eit);
        history->frames = 0;
        return SV_EIT_NO_SIGNAL;
    }
    history->gross = found->bad;
    history->detached |= found->excluded;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (sv_has_bit(stuck, e)) {
            sv_eit_mark_bad(found, e, SV_EIT_STUCK_SCORE, SV_EIT_STUCK);
        }
    }

    const bool continues = test_changes(eit);
    if (!continues) {
        sv_eit_copy_frame(eit);
        restart(eit);
    }
    sv_eit_clear_enclosed(eit);

    const bool learning = history->frames < state->settings->learning_frames;
    /* A noisy or open electrode must not move the baseline. That also keeps the cost of an update
     * out of the frames that take longest to rank. */
    if (!continues || (found->bad & ~history->drifted) == 0) {
        move_baseline(eit, !learning && found->bad == 0);
    }
    history->frames = sv_min(history->frames + 1, SV_EIT_MAX_LEARNED_FRAMES);
    add_to_window(eit);
    return learning ? SV_EIT_REFERENCE : SV_EIT_JUDGED;
}

/* limit = 1 + window_factor * (frames - 1), since the mean of more frames scatters less. */
static void close_adaptive(sv_eit *eit, sv_sensor_result *result) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t limit =
        SV_SCORE_LIMIT + state->settings->window_factor * (eit->window.length - 1);
    sv_eit_close_totals(eit, &state->leave_out, limit, result);
}

/* mean(|baseline|) / 2^SV_EIT_FLOOR_SHIFT */
static int32_t least_baseline(const sv_eit *eit) {
    int32_t sum = 0;
    for (int32_t i = 0; i < eit->width; i++) {
        sum += sv_abs(eit->baseline.voltages[i]) >> SV_EIT_FLOOR_SUM_SHIFT;
    }
    return sv_eit_quotient(sum, eit->width) << (SV_EIT_FLOOR_SUM_SHIFT - SV_EIT_FLOOR_SHIFT);
}

const sv_eit_method sv_eit_adaptive_method = {
    .state_size = sizeof(sv_eit_adaptive),
    .load = load_adaptive,
    .start = start_adaptive,
    .judge = judge_adaptive,
    .close = close_adaptive,
    .least_baseline = least_baseline,
};
