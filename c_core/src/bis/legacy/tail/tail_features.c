#include "tail_features.h"

#include "../../plane.h"

/* Octaves, Q24. */
#define TAIL_REACH (5 * SV_ONE(22))
#define MIDDLE_REACH (3 * SV_ONE(23))
#define FARTHEST_POINT (4 * SV_ONE(24))

/* Of -X and of R, scaled as the sweep is, Q16: a value at one frequency, and slopes per 2^-13
 * octave. */
typedef struct {
    sv_plane height, r;
} trend;

/* Octaves from `centre`, or further than any point may be if there is no such point. */
static int32_t offset_of(const sv_sweep *sweep, int32_t index, int32_t centre) {
    return sv_within(index, 0, sweep->count - 1) ? sv_log2_hz(sweep, index) - centre : INT32_MAX;
}

/* Parabolas through the points within `reach` of `centre`, or else through the nearest three. */
static bool fit_trend(const sv_sweep *sweep, int32_t centre, int32_t reach, trend *found) {
    int32_t above = sweep->count;
    while (above > 0 && offset_of(sweep, above - 1, centre) > 0) {
        above--;
    }
    int32_t places[2] = {above - 1, above};
    int32_t offsets[2] = {offset_of(sweep, above - 1, centre), offset_of(sweep, above, centre)};
    sv_plane_sums sums[2] = {{0}};
    for (;;) {
        const int side = sv_abs(offsets[1]) < sv_abs(offsets[0]);
        if (sv_abs(offsets[side]) > (sums[0].count < 3 ? FARTHEST_POINT : reach)) {
            break;
        }
        const int32_t octaves = (offsets[side] + SV_ONE(10)) >> 11;
        const int32_t squared = (octaves * octaves + SV_ONE(14)) >> 15;
        sv_plane_add(&sums[0], octaves, squared, sv_sweep_r(sweep, places[side]));
        sv_plane_add(&sums[1], octaves, squared, -sv_sweep_x(sweep, places[side]));
        places[side] += 2 * side - 1;
        offsets[side] = offset_of(sweep, places[side], centre);
    }
    return sv_plane_solve(&sums[0], &found->r) && sv_plane_solve(&sums[1], &found->height);
}

/* Where a step from the first R to the last would enclose the same area as the curve does.
 * An integral shrugs off noise, and unlike a reactance peak it exists for every hook. */
static bool locate_middle(const sv_sweep *sweep, int32_t *log2_hz) {
    const int32_t last = sv_sweep_r(sweep, sweep->count - 1);
    const int32_t fall = sv_sweep_r(sweep, 0) - last;
    const int32_t start = sv_log2_hz(sweep, 0);
    int32_t previous_hz = start;
    int32_t previous_r = fall;
    int64_t twice_area = 0;
    for (int32_t i = 1; i < sweep->count; i++) {
        const int32_t hz = sv_log2_hz(sweep, i);
        const int32_t r = sv_sweep_r(sweep, i) - last;
        twice_area += sv_multiply(hz - previous_hz, r + previous_r);
        previous_hz = hz;
        previous_r = r;
    }
    const int32_t distance = sv_ratio(twice_area, fall, -1);
    const bool found = fall > 0 && sv_within(distance, 0, previous_hz - start);
    *log2_hz = found ? start + distance : 0;
    return found;
}

sv_bis_reason sv_tail_features(const sv_sweep *sweep, int32_t log2_top_hz, int32_t *features) {
    int32_t log2_middle_hz = 0;
    if (!locate_middle(sweep, &log2_middle_hz)) {
        return SV_BIS_NO_ARC;
    }
    trend top;
    trend middle;
    if (!fit_trend(sweep, log2_top_hz, TAIL_REACH, &top) ||
        !fit_trend(sweep, log2_middle_hz, MIDDLE_REACH, &middle)) {
        return SV_BIS_SPARSE;
    }
    const int64_t height = middle.height.offset;
    if (height <= 0) {
        return SV_BIS_NO_ARC;
    }
    features[SV_TAIL_HEIGHT] = sv_feature_ratio(top.height.offset, height);
    features[SV_TAIL_X_SLOPE] = sv_feature_ratio(top.height.slopes[0] * SV_ONE(13), height);
    features[SV_TAIL_R_SLOPE] = sv_feature_ratio(top.r.slopes[0] * SV_ONE(13), height);
    features[SV_TAIL_DISTANCE] = sv_clamp32(
        (log2_top_hz - log2_middle_hz) >> (24 - SV_BIS_FEATURE_BITS), SV_BIS_FEATURE_LIMIT);
    return SV_BIS_JUDGED;
}
