#include "leave_out.h"

sv_eit_leave_out sv_eit_leave_out_load(const sv_eit *eit, sv_loader *loader) {
    sv_eit_leave_out loaded;
    loaded.basis = sv_load_matrix(loader, SV_EIT_BASIS_TAG, 1, eit->width);
    loaded.factors = sv_load_matrix(loader, SV_EIT_FACTORS_TAG, eit->electrodes, eit->share);
    sv_require(loader, loaded.basis.rows <= eit->width && loaded.factors.rows <= eit->share);
    loaded.cover = (uint8_t *)sv_allocate(loader, eit->width, sizeof(uint8_t));
    loaded.totals = (int32_t *)sv_allocate(loader, eit->electrodes, sizeof(int32_t));
    loaded.labels = (uint8_t *)sv_allocate(loader, eit->electrodes, sizeof(uint8_t));
    return loaded;
}

void sv_eit_count_cover(const sv_eit *eit, uint32_t electrodes, uint8_t *cover) {
    const int32_t width = eit->width;
    const int32_t share = eit->share;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        cover[i] = 0;
    }
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (sv_has_bit(electrodes, e)) {
            const sv_halfword *own = sv_eit_members(eit, e);
            for (int32_t i = 0; i < share; i++) {
                cover[own[i]]++;
            }
        }
    }
}

int32_t sv_eit_count_covered_once(const sv_eit *eit, const uint8_t *cover, int32_t electrode) {
    const sv_halfword *own = sv_eit_members(eit, electrode);
    int32_t count = 0;
    for (int32_t i = 0; i < eit->share; i++) {
        if (cover[own[i]] == 1) {
            count++;
        }
    }
    return count;
}

void sv_eit_close_totals(const sv_eit *eit, const sv_eit_leave_out *leave_out, int32_t limit,
                         sv_sensor_result *result) {
    for (int32_t e = 0; e < eit->electrodes; e++) {
        result->scores[e] = sv_word_ratio(leave_out->totals[e], limit, SV_SCORE_BITS);
    }
    sv_set_verdict(result, eit->window.reason);
    if (result->worst >= 0 && leave_out->labels[result->worst] != SV_EIT_CLEAN) {
        result->label = leave_out->labels[result->worst];
    }
    for (int32_t e = 0; e < eit->electrodes; e++) {
        leave_out->totals[e] = 0;
        leave_out->labels[e] = SV_EIT_CLEAN;
    }
}
