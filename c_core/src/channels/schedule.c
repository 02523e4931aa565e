#include "schedule.h"

#include "judge.h"
#include "window.h"

/* Does (the table's delay) / (the actual delay) steps on average: one, unless a short window has
 * cut the delay. `credit` carries the remainder of that division from call to call. */
static void judge_a_share(sv_channels *state) {
    const int32_t delay = sv_schedule_delay(state);
    state->credit += state->pace.delay;
    while (state->credit >= delay) {
        state->credit -= delay;
        sv_judge_step(state);
    }
}

static void finish_judging(sv_channels *state) {
    while (state->stage != SV_STAGE_DONE) {
        sv_judge_step(state);
    }
    state->due = 0;
}

/* The window before must be judged by now, since the next one takes its memory. */
static void end_window(sv_channels *state) {
    sv_window_end(state);
    sv_judge_begin(state);
    state->credit = 0;
    state->due = sv_schedule_delay(state);
}

static bool take_within_window(sv_channels *state) {
    if (state->filled == state->pace.block) {
        sv_window_add_block(state);
    } else if (state->due != 0) {
        judge_a_share(state);
    }
    if (state->due == 1) {
        finish_judging(state);
        return true;
    }
    if (state->due != 0) {
        state->due--;
    }
    return false;
}

static bool take_last_of_window(sv_channels *state) {
    /* The result before is still to come if the window is no longer than the delay. */
    const bool was_due = state->due != 0;
    if (was_due) {
        finish_judging(state);
    }
    end_window(state);
    if (state->due == 0) {
        finish_judging(state);
        return true;
    }
    return was_due;
}

bool sv_schedule_take(sv_channels *state, const int32_t *sample) {
    sv_window_add(state, sample);
    if (state->open.length < state->window) {
        return take_within_window(state);
    }
    return take_last_of_window(state);
}

bool sv_schedule_flush(sv_channels *state) {
    if (state->due == 0) {
        if (state->open.length == 0) {
            return false;
        }
        end_window(state);
    }
    finish_judging(state);
    return true;
}
