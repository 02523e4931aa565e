#include "rules.h"

#include "../evidence.h"

static uint32_t bad_leads(const sv_channels *state) {
    uint32_t bad = 0;
    for (int32_t i = 0; i < SV_ECG_LEAD_COUNT; i++) {
        if (state->result->channels.scores[i] > SV_SCORE_LIMIT) {
            bad |= sv_bit(i);
        }
    }
    return bad;
}

static bool may_run(const sv_channels *state, const sv_ecg *ecg, const sv_ecg_rule *rule) {
    const uint32_t bad = bad_leads(state);
    uint32_t usable = ecg->recorded | ecg->derived;
    if (rule->label == SV_CHANNELS_SWAPPED) {
        usable &= ~bad;
    }
    uint32_t met = usable | ecg->recorded << SV_ECG_RECORDED_SHIFT;
    if (bad != 0) {
        met |= SV_ECG_AFTER_FAULT;
    }
    const uint32_t tested = ~state->result->untested;
    return (rule->needs & ~met) == 0 && (rule->unless & tested) == 0;
}

/* 2^(bias + sum of weight * feature). A term is within 2^22, so the sum is within 2^30. */
static int32_t rule_score(const sv_ecg *ecg, const sv_ecg_rule *rule) {
    const sv_halfword *places = ecg->table.term_features + ecg->next_term;
    const sv_halfword *weights = ecg->table.term_weights + ecg->next_term;
    int32_t sum = rule->bias;
    for (int32_t n = 0; n < rule->terms; n++) {
        const int32_t feature = ecg->features[places[n]];
        sum += feature * weights[n] >> (SV_ECG_TERM_BITS - SV_ECG_BIAS_BITS);
    }
    const int32_t log_q16 = sv_clamp32(sum, SV_ECG_MARGIN_LIMIT) * SV_ONE(16 - SV_ECG_BIAS_BITS);
    return sv_score_from_log2(log_q16);
}

static void blame_leads(const sv_channels *state, const sv_ecg_rule *rule, int32_t score) {
    sv_channels_result *result = state->result;
    sv_raise_scores(state, rule->targets & ~result->absent, score, (sv_channels_label)rule->label);
    if (score > SV_SCORE_LIMIT) {
        result->electrodes |= rule->targets >> SV_ECG_LIMBS_SHIFT;
    }
}

static void keep_likeliest_exchange(sv_channels_result *result, const sv_ecg_rule *rule,
                                    int32_t score) {
    if (score > result->swap_score) {
        result->swap_score = score;
        result->swapped = score > SV_SCORE_LIMIT ? rule->targets : 0;
    }
}

void sv_ecg_run_rule(const sv_channels *state, sv_ecg *ecg, const sv_ecg_rule *rule) {
    if (may_run(state, ecg, rule)) {
        const int32_t score = rule_score(ecg, rule);
        state->result->untested &= ~rule->test;
        if (rule->label == SV_CHANNELS_SWAPPED) {
            keep_likeliest_exchange(state->result, rule, score);
        } else {
            blame_leads(state, rule, score);
        }
    }
    ecg->next_term += rule->terms;
}
