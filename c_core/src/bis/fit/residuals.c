#include "residuals.h"

static int32_t squared(int32_t r, int32_t x) {
    return r * r + x * x;
}

void sv_fit_summarize(const sv_fit_model *model, const sv_sweep *sweep, int32_t log2_first_hz,
                      sv_fit_summary *seen) {
    sv_point previous = {0, 0};
    sv_point previous_jump = {0, 0};
    *seen = (sv_fit_summary){0};
    for (int32_t index = 0; index < sweep->count; index++) {
        sv_fit_point point;
        sv_fit_read_point(sweep, index, &point);
        if (point.log2_hz < log2_first_hz) {
            seen->first++;
            continue;
        }
        sv_point residual;
        sv_fit_residual(model, &point, &residual, NULL);
        const int32_t energy = squared(residual.r, residual.x);
        seen->energy += energy;
        if (energy >= seen->worst_energy) {
            seen->worst_energy = energy;
            seen->worst_at = index;
        }
        if (index == seen->first) {
            previous = residual;
        }
        const sv_point jump = {residual.r - previous.r, residual.x - previous.x};
        if (index > seen->first + 1) {
            const int32_t bend = sv_fit_magnitude(sv_abs(jump.r - previous_jump.r),
                                                  sv_abs(jump.x - previous_jump.x));
            seen->bends += bend;
            seen->sharpest_bend = sv_max(seen->sharpest_bend, bend);
        }
        if (squared(jump.r, jump.x) > seen->jump_energy) {
            seen->jump_energy = squared(jump.r, jump.x);
            seen->jump_at = index;
            seen->jump_before = previous_jump;
            seen->jump = jump;
            seen->jump_after = (sv_point){0, 0};
        } else if (index == seen->jump_at + 1) {
            seen->jump_after = jump;
        }
        previous = residual;
        previous_jump = jump;
    }
}

/* Whether r + j x is under half the size of the largest jump. */
static bool is_slight(const sv_fit_summary *seen, int32_t r, int32_t x) {
    return squared(r, x) < seen->jump_energy >> 2;
}

sv_bis_reason sv_fit_shape_of_jump(const sv_fit_summary *seen, int32_t *place) {
    const sv_point *before = &seen->jump_before;
    const sv_point *after = &seen->jump_after;
    *place = seen->jump_at;
    if (is_slight(seen, seen->jump.r + after->r, seen->jump.x + after->x)) {
        return SV_BIS_OUTLIER;
    }
    if (is_slight(seen, seen->jump.r + before->r, seen->jump.x + before->x)) {
        *place = seen->jump_at - 1;
        return SV_BIS_OUTLIER;
    }
    const bool stands_alone =
        is_slight(seen, before->r, before->x) && is_slight(seen, after->r, after->x);
    return stands_alone ? SV_BIS_STEP : SV_BIS_SECOND_ARC;
}
