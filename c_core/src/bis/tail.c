#include "tail.h"

#include "plane.h"

/* Octaves, Q24. */
#define AT_TOP SV_ONE(14)
#define LARGEST_SHORTFALL SV_ONE(21)
#define NARROWEST_SWEEP (5 * SV_ONE(24))
#define TAIL_REACH (5 * SV_ONE(22))
#define MIDDLE_REACH (3 * SV_ONE(23))
#define FARTHEST_POINT (4 * SV_ONE(24))

int32_t sv_tail_points(const sv_bis_sweep *raw, int32_t log2_top_hz) {
    int32_t count = raw->count;
    while (count > SV_BIS_MIN_POINTS && sv_log2_hz(raw, count - 2) >= log2_top_hz - AT_TOP) {
        count--;
    }
    return count;
}

static int64_t distance(const sv_sweep *sweep, int32_t index, int32_t centre) {
    return sv_abs((int64_t)sv_log2_hz(sweep->raw, index) - centre);
}

/* -X at one frequency, and the slopes of R and -X per octave, scaled as the sweep is, Q16. */
typedef struct {
    int64_t r_slope, height, height_slope;
} trend;

/* Parabolas through the points within `reach` of `centre`, or else through the nearest three. */
static bool fit_trend(const sv_sweep *sweep, int32_t centre, int32_t reach, trend *found) {
    int32_t above = sweep->count;
    while (above > 0 && sv_log2_hz(sweep->raw, above - 1) > centre) {
        above--;
    }
    int32_t below = above - 1;
    sv_plane_sums r_sums = {0};
    sv_plane_sums height_sums = {0};
    while (below >= 0 || above < sweep->count) {
        const bool down =
            above == sweep->count ||
            (below >= 0 && distance(sweep, below, centre) <= distance(sweep, above, centre));
        const int32_t nearest = down ? below-- : above++;
        const int64_t offset = (int64_t)sv_log2_hz(sweep->raw, nearest) - centre;
        if (sv_abs(offset) > (r_sums.count < 3 ? FARTHEST_POINT : reach)) {
            break;
        }
        const sv_point z = sv_sweep_point(sweep, nearest);
        const int32_t octaves = (int32_t)sv_scale(offset, -11);
        const int32_t squared = (int32_t)sv_scale(offset * offset, -37);
        sv_plane_add(&r_sums, octaves, squared, z.r);
        sv_plane_add(&height_sums, octaves, squared, -z.x);
    }
    sv_plane r;
    sv_plane height;
    if (!sv_plane_solve(&r_sums, &r) || !sv_plane_solve(&height_sums, &height)) {
        return false;
    }
    *found = (trend){sv_scale(r.slope_a, 13), height.offset, sv_scale(height.slope_a, 13)};
    return true;
}

/* Where a step from the first R to the last would enclose the same area as the curve does.
 * An integral shrugs off noise, and unlike a reactance peak it exists for every hook. */
static bool locate_middle(const sv_sweep *sweep, int32_t *log2_hz) {
    const int32_t last = sv_sweep_point(sweep, sweep->count - 1).r;
    const int32_t fall = sv_sweep_point(sweep, 0).r - last;
    if (fall <= 0) {
        return false;
    }
    const int32_t start = sv_log2_hz(sweep->raw, 0);
    int32_t previous_hz = start;
    int32_t previous_r = fall;
    int64_t twice_area = 0;
    for (int32_t i = 1; i < sweep->count; i++) {
        const int32_t hz = sv_log2_hz(sweep->raw, i);
        const int32_t r = sv_sweep_point(sweep, i).r - last;
        twice_area += (int64_t)(hz - previous_hz) * (r + previous_r);
        previous_hz = hz;
        previous_r = r;
    }
    const int64_t middle = start + twice_area / (2 * (int64_t)fall);
    *log2_hz = sv_clamp(middle, INT32_MAX);
    return middle >= start && middle <= previous_hz;
}

static int32_t misfit(const sv_sweep *sweep, const sv_cole *cole) {
    int64_t sum = 0;
    for (int32_t i = 0; i < sweep->count; i++) {
        const sv_point z = sv_sweep_point(sweep, i);
        const sv_point fitted = sv_cole_at(cole, sv_log2_hz(sweep->raw, i));
        sum += sv_abs(z.r - fitted.r) + sv_abs(z.x - fitted.x);
    }
    return sv_feature_ratio(sum, (int64_t)sweep->count * (sweep->high.r - sweep->low.r));
}

sv_bis_reason sv_tail_features(const sv_sweep *sweep, const sv_cole *cole, int32_t log2_top_hz,
                               int32_t *features) {
    if (sv_log2_hz(sweep->raw, sweep->count - 1) < log2_top_hz - LARGEST_SHORTFALL) {
        return SV_BIS_STOPS_LOW;
    }
    if (sv_log2_hz(sweep->raw, 0) > log2_top_hz - NARROWEST_SWEEP) {
        return SV_BIS_STARTS_HIGH;
    }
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
    if (middle.height <= 0) {
        return SV_BIS_NO_ARC;
    }
    features[SV_TAIL_HEIGHT] = sv_feature_ratio(top.height, middle.height);
    features[SV_TAIL_X_SLOPE] = sv_feature_ratio(top.height_slope, middle.height);
    features[SV_TAIL_R_SLOPE] = sv_feature_ratio(top.r_slope, middle.height);
    features[SV_TAIL_DISTANCE] =
        sv_feature_ratio((int64_t)log2_top_hz - log2_middle_hz, SV_ONE(24));
    features[SV_TAIL_MISFIT] = cole != NULL ? misfit(sweep, cole) : SV_BIS_FEATURE_LIMIT;
    return SV_BIS_JUDGED;
}
