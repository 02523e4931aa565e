/* The step test and the contact test. Errors of several percent are never normal, so these use
 * nothing that is learned. */
#include "checks.h"
#include "subspace.h"

/* evidence = |y|
 *
 * A step in one electrode's gain looks to the physics like a change of the body beside it, so only
 * its size tells. */
bool sv_eit_test_step(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    sv_eit_findings *found = state->found;
    const uint32_t before = found->bad;
    const int32_t width = eit->width;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        state->scratch.evidence[i] = sv_abs(state->narrow[i]);
    }
    /* Setting several aside would leave the quiet side of a tank, so it takes an earlier fault. */
    const int32_t most = found->suspect != 0 ? SV_EIT_MOST_NOISY : 1;
    sv_eit_ranking ranking;
    sv_eit_rank(eit, SV_EIT_LEAST_STEP_LEVEL >> state->exponent, SV_EIT_STEP_RATIO, most, &ranking);
    found->suspect |= found->bad & ~before;
    return found->bad != before;
}

/* evidence = max(|y - predicted| - |predicted| / 2^SV_EIT_ESTIMATE_ERROR_SHIFT, 0)^2 */
static void weigh_contact(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t width = eit->width;
    for (int32_t i = 0; i < width; i++) {
        const int32_t predicted = state->predicted[i];
        const int32_t miss = sv_abs(state->narrow[i] * SV_ONE(SV_EIT_PREDICTION_BITS) - predicted);
        const int32_t allowed = sv_abs(predicted) >> SV_EIT_ESTIMATE_ERROR_SHIFT;
        const int32_t error = (miss - allowed) >> SV_EIT_PREDICTION_BITS;
        state->scratch.evidence[i] =
            error > 0 ? sv_min(error * error >> SV_EIT_SQUARE_SHIFT, SV_EIT_MAX_EVIDENCE) : 0;
    }
}

static void rank_contact(const sv_eit *eit, int32_t most, sv_eit_ranking *ranking) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    const int32_t least = sv_min(SV_EIT_POOR_CONTACT >> state->exponent, SV_ONE(SV_NARROW_BITS));
    weigh_contact(eit);
    sv_eit_rank(eit, least * least >> SV_EIT_SQUARE_SHIFT, state->settings->contact_ratio, most,
                ranking);
}

static bool is_distant(const sv_eit *eit, int32_t electrode, int32_t from) {
    if (sv_eit_distance(eit, electrode, from) <= SV_EIT_PARTNER_DISTANCE) {
        return false;
    }
    const int32_t shared =
        sv_eit_count_covered_once(eit, sv_eit_cover(eit, sv_bit(from)), electrode);
    return SV_EIT_PARTNER_OVERLAP * shared <= eit->share;
}

/* Poor contact errs most where one bad electrode drives and another measures. Setting either aside
 * explains that, so a distant electrode with nearly as much evidence is bad as well. */
static void mark_partner(const sv_eit *eit, int32_t worst, const sv_eit_ranking *ranking) {
    int32_t highest = SV_EIT_PARTNER_EIGHTHS * ranking->means[worst] / 8;
    int32_t partner = worst;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (ranking->means[e] > highest && is_distant(eit, e, worst)) {
            highest = ranking->means[e];
            partner = e;
        }
    }
    sv_eit_mark_bad(sv_eit_adaptive_of(eit)->found, partner, sv_eit_ranked_score(ranking, partner),
                    SV_EIT_INCONSISTENT);
}

void sv_eit_test_contact(const sv_eit *eit) {
    const sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    sv_eit_findings *found = state->found;
    const uint32_t before = found->bad;
    sv_eit_ranking ranking;
    sv_eit_predict(eit, state->narrow);
    rank_contact(eit, 1, &ranking);
    if (found->bad == before) {
        return;
    }
    const int32_t worst = sv_bit_length32(found->bad & ~before) - 1;
    if (found->scores[worst] > SV_EIT_SEVERE_SCORE) {
        found->suspect |= sv_bit(worst);
    }
    /* With nothing set aside, each electrode's mean is over all of its measurements. */
    rank_contact(eit, 0, &ranking);
    mark_partner(eit, worst, &ranking);
}
