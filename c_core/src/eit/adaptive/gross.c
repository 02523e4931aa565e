/* The gross test: faults that one frame shows. */
#include "checks.h"

/* A set of measurements, with a bit for each. */
typedef struct {
    bool has_any;
    uint8_t bits[SV_EIT_MAX_WIDTH / 8];
} measurement_set;

static void add_measurement(measurement_set *set, uint16_t at) {
    set->has_any = true;
    set->bits[at / 8] = (uint8_t)(set->bits[at / 8] | (1U << (at % 8)));
}

static bool has_measurement(const measurement_set *set, uint16_t at) {
    return (set->bits[at / 8] & (1U << (at % 8))) != 0;
}

/* mean(|frame|) / 2^SV_EIT_SLACK_SHIFT, and never 0. */
static int32_t slack_of(const sv_eit *eit) {
    const int32_t width = eit->width;
    int32_t sum = 0;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        sum += sv_abs(eit->frame[i]) >> SV_EIT_SLACK_SUM_SHIFT;
    }
    return (sv_eit_quotient(sum, width) >> (SV_EIT_SLACK_SHIFT - SV_EIT_SLACK_SUM_SHIFT)) + 1;
}

/* Exchanging drive and measuring pair leaves a voltage as it is. Sets the evidence by how far each
 * misses that, and returns how many are impossible. */
static int32_t weigh_reciprocity(const sv_eit *eit, int32_t slack) {
    const sv_halfword *reciprocals = sv_eit_adaptive_of(eit)->reciprocals;
    int32_t *evidence = sv_eit_adaptive_of(eit)->scratch.evidence;
    const int32_t *frame = eit->frame;
    const int32_t width = eit->width;
    int32_t impossible = 0;
    for (int32_t i = 0; i < width; i++) {
        const int32_t one = sv_abs(frame[i]) + slack;
        const int32_t other = sv_abs(frame[reciprocals[i]]) + slack;
        const int32_t low = sv_min(one, other);
        const int32_t high = sv_max(one, other);
        if (8 * high <= SV_EIT_DOUBTFUL_EIGHTHS * low) {
            evidence[i] = 0;
        } else if (high <= SV_EIT_IMPOSSIBLE_RATIO * low) {
            evidence[i] = SV_EIT_DOUBTFUL;
        } else {
            evidence[i] = SV_EIT_IMPOSSIBLE;
            impossible++;
        }
    }
    return impossible;
}

/* Of the readings of one group of peers: the lower of the middle two, by insertion sort. */
static int32_t median_of(const sv_eit *eit, const sv_halfword *peers) {
    int32_t sorted[SV_MAX_SENSORS];
    const int32_t count = eit->electrodes;
    sorted[0] = eit->frame[peers[0]];
    for (int32_t n = 1; n < count; n++) {
        const int32_t value = eit->frame[peers[n]];
        int32_t *at = sorted + n;
        while (at != sorted && at[-1] > value) {
            at[0] = at[-1];
            at--;
        }
        *at = value;
    }
    return sorted[(count - 1) / 2];
}

/* A measurement's peers are the same measurement at each place round the ring. A body can make one
 * much higher than their median, but not much lower. */
static void weigh_levels(const sv_eit *eit, const sv_halfword *peers, int32_t slack,
                         measurement_set *wrong_signs) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t median = median_of(eit, peers);
    const int32_t usual = sv_abs(median) + slack;
    const int32_t count = eit->electrodes;
    for (int32_t n = 0; n < count; n++) {
        const int32_t at = peers[n];
        const int32_t value = eit->frame[at];
        const int32_t level = (median < 0 ? -value : value) + slack;
        if (SV_EIT_IMPOSSIBLE_RATIO * level < usual) {
            state->scratch.evidence[at] = SV_EIT_IMPOSSIBLE;
            if (level < 0) {
                add_measurement(wrong_signs, (uint16_t)at);
            }
        } else if (level > SV_EIT_HIGH_RATIO * usual &&
                   value == eit->frame[state->reciprocals[at]]) {
            /* Its reciprocal is a copy, if any, and so is no evidence for it. */
            state->scratch.evidence[at] = SV_EIT_DOUBTFUL;
        }
    }
}

static int16_t count_members_in(const sv_eit *eit, int32_t electrode, const measurement_set *set) {
    const sv_halfword *own = sv_eit_members(eit, electrode);
    int16_t count = 0;
    for (int32_t i = 0; i < eit->share; i++) {
        if (has_measurement(set, (uint16_t)own[i])) {
            count++;
        }
    }
    return count;
}

/* Exchanged cables turn the signs of some voltages. For each distance between the two, the table
 * has the number of wrong signs that every electrode then shows. The best match is the one with
 * the least misfit = sum(|wrong signs - pattern|). */
static void match_swap(const sv_eit *eit, const measurement_set *wrong_signs) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t count = eit->electrodes;
    /* Twice round the ring, so that any turn of it lies in one piece. */
    int16_t wrong[2 * SV_MAX_SENSORS];
    int32_t total = 0;
    for (int32_t e = 0; e < count; e++) {
        wrong[e] = count_members_in(eit, e, wrong_signs);
        wrong[e + count] = wrong[e];
        total += wrong[e];
    }
    int32_t least_misfit = total >> SV_EIT_MISFIT_SHIFT;
    int32_t best_first = 0;
    int32_t best_apart = 0;
    for (int32_t apart = 1; 2 * apart <= count; apart++) {
        const sv_halfword *pattern = state->swap_patterns + (ptrdiff_t)((apart - 1) * count);
        for (int32_t first = 0; first < count; first++) {
            int32_t misfit = 0;
            for (int32_t n = 0; n < count; n++) {
                misfit += sv_abs(wrong[first + n] - pattern[n]);
            }
            if (misfit < least_misfit) {
                least_misfit = misfit;
                best_first = first;
                best_apart = apart;
            }
        }
    }
    if (best_apart != 0) {
        const int32_t second = sv_eit_turned(eit, best_first, best_apart);
        sv_eit_mark_bad(state->found, best_first, SV_EIT_TOP_SCORE, SV_EIT_SWAPPED);
        sv_eit_mark_bad(state->found, second, SV_EIT_TOP_SCORE, SV_EIT_SWAPPED);
    }
}

/* Sets the evidence, and marks swapped cables. Returns whether reciprocity holds. */
static bool weigh_frame(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t slack = slack_of(eit);
    const bool reciprocal = 8 * weigh_reciprocity(eit, slack) < SV_EIT_BROKEN_EIGHTHS * eit->share;
    measurement_set wrong_signs = {0};
    for (int32_t group = 0; group < state->settings->peer_groups; group++) {
        weigh_levels(eit, state->peers + (ptrdiff_t)(group * eit->electrodes), slack, &wrong_signs);
    }
    /* A swap keeps reciprocity, and an open electrode does not. */
    if (wrong_signs.has_any && reciprocal) {
        match_swap(eit, &wrong_signs);
    }
    return reciprocal;
}

bool sv_eit_test_gross(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t open_level = weigh_frame(eit) ? SV_EIT_OPEN_BY_LEVELS : SV_EIT_OPEN_LEVEL;
    sv_eit_ranking ranking;
    sv_eit_rank(eit, SV_EIT_LEAST_REST, state->settings->gross_ratio, SV_EIT_MOST_OPEN, &ranking);
    const uint32_t bad_of_late = state->found->bad | state->history->gross;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        const int32_t mean = ranking.means[e];
        if (sv_has_bit(bad_of_late, e) &&
            8 * mean > SV_EIT_HYSTERESIS_EIGHTHS * ranking.threshold) {
            const bool is_open = mean > open_level << SV_EIT_MEAN_BITS;
            sv_eit_mark_bad(state->found, e, 0, is_open ? SV_EIT_OPEN : SV_EIT_INCONSISTENT);
        }
    }
    return ranking.rest <= SV_EIT_NO_SIGNAL_LEVEL << SV_EIT_MEAN_BITS;
}
