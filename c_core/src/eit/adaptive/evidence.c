#include "evidence.h"

/* Each measurement that still counts carries this on top of its evidence, so that one sum over an
 * electrode's measurements gives both their evidence and their number. */
#define COUNT_SHIFT 22
#define COUNTED SV_ONE(COUNT_SHIFT)

/* The evidence against some measurements, and their number. */
typedef struct {
    int32_t total;
    int32_t count;
} tally;

void sv_eit_mark_bad(sv_eit_findings *found, int32_t electrode, int32_t score, sv_eit_label label) {
    if (!sv_has_bit(found->bad, electrode)) {
        found->bad |= sv_bit(electrode);
        found->scores[electrode] = sv_max(score, SV_SCORE_LIMIT + 1);
    }
    if (label > found->labels[electrode]) {
        found->labels[electrode] = (uint8_t)label;
    }
    if (label >= SV_EIT_STUCK) {
        found->excluded |= sv_bit(electrode);
    }
}

void sv_eit_keep_findings(sv_eit_findings *found, uint32_t kept) {
    found->bad &= kept;
    found->excluded &= kept;
    for (int32_t e = 0; e < SV_MAX_SENSORS; e++) {
        if (!sv_has_bit(kept, e)) {
            found->scores[e] = 0;
            found->labels[e] = SV_EIT_CLEAN;
        }
    }
}

int32_t sv_eit_ranked_score(const sv_eit_ranking *ranking, int32_t electrode) {
    const int32_t mean = ranking->means[electrode];
    return sv_min(sv_eit_quotient(mean << SV_SCORE_BITS, ranking->threshold), SV_EIT_TOP_SCORE - 1);
}

static int32_t mean_of(tally evidence) {
    return sv_eit_quotient(evidence.total << SV_EIT_MEAN_BITS, sv_max(evidence.count, 1));
}

/* Of an electrode's measurements that still count. */
static tally tally_of(const sv_eit *eit, int32_t electrode) {
    const int32_t *evidence = sv_eit_adaptive_of(eit)->scratch.evidence;
    const sv_halfword *own = sv_eit_members(eit, electrode);
    const sv_halfword *end = own + eit->share;
    int32_t sum = 0;
    if ((eit->share & 1) != 0) {
        sum = evidence[*own++];
    }
    /* Two at a time, as this runs up to 19 times over all electrodes in a frame. */
    SV_EIT_UNROLLED
    for (; own != end; own += 2) {
        sum += evidence[(uint16_t)own[0]] + evidence[(uint16_t)own[1]];
    }
    return (tally){sum & (COUNTED - 1), sum >> COUNT_SHIFT};
}

/* Takes an electrode's measurements out of the evidence, and out of its tally. */
static void take_out(const sv_eit *eit, int32_t electrode, tally *rest) {
    int32_t *evidence = sv_eit_adaptive_of(eit)->scratch.evidence;
    const sv_halfword *own = sv_eit_members(eit, electrode);
    const tally taken = tally_of(eit, electrode);
    const int32_t share = eit->share;
    rest->total -= taken.total;
    rest->count -= taken.count;
    for (int32_t i = 0; i < share; i++) {
        evidence[own[i]] = 0;
    }
}

/* Makes every measurement count but those of excluded electrodes, and returns their tally. */
static tally count_measurements(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    int32_t *evidence = state->scratch.evidence;
    const int32_t width = eit->width;
    int32_t total = 0;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        total += evidence[i];
        evidence[i] += COUNTED;
    }
    tally all = {total, width};
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (sv_has_bit(state->found->excluded, e)) {
            take_out(eit, e, &all);
        }
    }
    return all;
}

/* Sets the means of the electrodes that are not `aside`, and returns the one with the highest. */
static int32_t find_worst(const sv_eit *eit, uint32_t aside, int32_t *means) {
    int32_t worst = 0;
    int32_t highest = -1;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (!sv_has_bit(aside, e)) {
            means[e] = mean_of(tally_of(eit, e));
            if (means[e] > highest) {
                highest = means[e];
                worst = e;
            }
        }
    }
    return worst;
}

/* Sets `means`, and returns the electrodes that it has taken out of the evidence and of `rest`.
 * `least_threshold` has the fraction bits of a score. */
static uint32_t set_aside_worst(const sv_eit *eit, int32_t least_threshold, int32_t most,
                                tally *rest, int32_t *means) {
    uint32_t aside = 0;
    int32_t worst = find_worst(eit, aside, means);
    for (int32_t taken = 0; taken < most; taken++) {
        const int32_t highest = means[worst] << (SV_SCORE_BITS - SV_EIT_MEAN_BITS);
        const int32_t left = rest->count - tally_of(eit, worst).count;
        if (8 * highest <= SV_EIT_SET_ASIDE_EIGHTHS * least_threshold ||
            8 * left < SV_EIT_LEAST_LEFT_EIGHTHS * eit->width) {
            break;
        }
        aside |= sv_bit(worst);
        take_out(eit, worst, rest);
        worst = find_worst(eit, aside, means);
    }
    return aside;
}

static void mark_those_aside(const sv_eit *eit, uint32_t aside, const sv_eit_ranking *ranking) {
    int32_t highest = 0;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (sv_has_bit(aside, e)) {
            highest = sv_max(highest, ranking->means[e]);
        }
    }
    for (int32_t e = 0; e < eit->electrodes; e++) {
        const int32_t mean = ranking->means[e];
        if (sv_has_bit(aside, e) && mean > ranking->threshold &&
            8 * mean > SV_EIT_SPREAD_EIGHTHS * highest) {
            sv_eit_mark_bad(sv_eit_adaptive_of(eit)->found, e, sv_eit_ranked_score(ranking, e),
                            SV_EIT_INCONSISTENT);
        }
    }
}

void sv_eit_rank(const sv_eit *eit, int32_t least, int32_t ratio, int32_t most,
                 sv_eit_ranking *ranking) {
    const int32_t least_threshold = least * ratio;
    const int32_t quiet = SV_EIT_QUIET_EIGHTHS * least_threshold / 8 >> SV_SCORE_BITS;
    tally rest = count_measurements(eit);
    uint32_t aside = 0;
    if (sv_eit_quotient(rest.total, eit->share) > quiet) {
        aside = set_aside_worst(eit, least_threshold, most, &rest, ranking->means);
    } else {
        for (int32_t e = 0; e < eit->electrodes; e++) {
            ranking->means[e] = 0;
        }
    }
    ranking->rest = mean_of(rest);
    ranking->threshold = sv_max(ranking->rest, least << SV_EIT_MEAN_BITS) * ratio >> SV_SCORE_BITS;
    mark_those_aside(eit, aside, ranking);
}

void sv_eit_clear_enclosed(const sv_eit *eit) {
    sv_eit_findings *found = sv_eit_adaptive_of(eit)->found;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (sv_has_bit(found->bad, e) &&
            sv_eit_count_covered_once(eit, sv_eit_cover(eit, found->bad), e) == 0) {
            found->bad &= ~sv_bit(e);
            found->scores[e] = 0;
        }
    }
}
