/* The shape of the sweep's high-frequency end, from parabolas through the points themselves. */
#include "../../circle_fit.h"
#include "../../method.h"
#include "../../plane.h"
#include "../../stages.h"
#include "schema.h"

/* The parabolas take octaves in Q13, so that 4 of them are within what a plane takes. */
#define OCTAVE_BITS 13
#define PARABOLA_POINTS 3

/* Of -X and of R, scaled as the sweep is: the offset is the value at one frequency, and slope_a
 * the slope there. */
typedef struct {
    sv_plane height;
    sv_plane r;
} trend;

static int32_t feature_ratio(int64_t numerator, int64_t denominator) {
    return sv_clamp32(sv_ratio(numerator, denominator, SV_BIS_FEATURE_BITS), SV_BIS_FEATURE_LIMIT);
}

/* Octaves from `centre`, or further than any point may be if there is no such point. */
static int32_t offset_of(const sv_sweep *sweep, int32_t index, int32_t centre) {
    return sv_within(index, 0, sweep->count - 1) ? sv_log2_hz(sweep, index) - centre : INT32_MAX;
}

/* Parabolas through the points within `reach` of `centre`, or else through the nearest three. */
static bool fit_trend(const sv_sweep *sweep, int32_t centre, int32_t reach, trend *found) {
    /* The nearest points on either side that are not yet taken. */
    int32_t above = sweep->count;
    while (above > 0 && offset_of(sweep, above - 1, centre) > 0) {
        above--;
    }
    int32_t below = above - 1;
    int32_t offset_above = offset_of(sweep, above, centre);
    int32_t offset_below = offset_of(sweep, below, centre);
    sv_plane_sums r = {0};
    sv_plane_sums height = {0};
    for (;;) {
        int32_t index = below;
        int32_t offset = offset_below;
        if (sv_abs(offset_above) < sv_abs(offset_below)) {
            index = above;
            offset = offset_above;
            offset_above = offset_of(sweep, ++above, centre);
        } else {
            offset_below = offset_of(sweep, --below, centre);
        }
        if (sv_abs(offset) > (r.count < PARABOLA_POINTS ? SV_BIS_FARTHEST_POINT : reach)) {
            return sv_plane_solve(&r, &found->r) && sv_plane_solve(&height, &found->height);
        }
        const int down = SV_BIS_LOG_BITS - OCTAVE_BITS;
        const int32_t octaves = (offset + SV_ONE(down - 1)) >> down;
        const int32_t squared = (octaves * octaves + SV_ONE(14)) >> 15;
        sv_plane_add(&r, octaves, squared, sv_sweep_r(sweep, index));
        sv_plane_add(&height, octaves, squared, -sv_sweep_x(sweep, index));
    }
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
    if (fall <= 0 || !sv_within(distance, 0, previous_hz - start)) {
        return false;
    }
    *log2_hz = start + distance;
    return true;
}

/* Writes the features from SV_TAIL_HEIGHT to SV_TAIL_DISTANCE, or returns why there are none. */
static sv_bis_reason measure_tail(const sv_sweep *sweep, int32_t log2_top_hz, int32_t *features) {
    int32_t log2_middle_hz = 0;
    if (!locate_middle(sweep, &log2_middle_hz)) {
        return SV_BIS_NO_ARC;
    }
    trend top;
    trend middle;
    if (!fit_trend(sweep, log2_top_hz, SV_BIS_TAIL_REACH, &top) ||
        !fit_trend(sweep, log2_middle_hz, SV_TAIL_MIDDLE_REACH, &middle)) {
        return SV_BIS_SPARSE;
    }
    const int64_t height = middle.height.offset;
    if (height <= 0) {
        return SV_BIS_NO_ARC;
    }
    features[SV_TAIL_HEIGHT] = feature_ratio(top.height.offset, height);
    features[SV_TAIL_X_SLOPE] = feature_ratio(top.height.slope_a * SV_ONE(OCTAVE_BITS), height);
    features[SV_TAIL_R_SLOPE] = feature_ratio(top.r.slope_a * SV_ONE(OCTAVE_BITS), height);
    const int32_t distance =
        (log2_top_hz - log2_middle_hz) >> (SV_BIS_LOG_BITS - SV_BIS_FEATURE_BITS);
    features[SV_TAIL_DISTANCE] = sv_clamp32(distance, SV_BIS_FEATURE_LIMIT);
    return SV_BIS_JUDGED;
}

/* The mean distance from the fit, over the range of R. Both sums are in fours, to fit a word. */
static int32_t misfit(const sv_sweep *sweep, const sv_circle_arc *arc) {
    int32_t distances = 0;
    int32_t spans = 0;
    for (int32_t i = sweep->stride >> 1; i < sweep->count; i += sweep->stride) {
        sv_point fitted;
        sv_circle_at(arc, sv_log2_hz(sweep, i), &fitted);
        const int32_t distance =
            sv_abs(sv_sweep_r(sweep, i) - fitted.r) + sv_abs(sv_sweep_x(sweep, i) - fitted.x);
        distances += distance >> 2;
        spans += sv_sweep_span(&sweep->r) >> 2;
    }
    return feature_ratio(distances, spans);
}

static sv_bis_reason judge(const sv_bis *bis, const sv_sweep *sweep, sv_bis_result *result) {
    const sv_bis_limits *limits = sv_bis_limits_of(bis);
    sv_circle_arc arc;
    const bool is_fitted = sv_circle_fit(sweep, &arc);
    if (is_fitted) {
        sv_sweep_report_cole(sweep, &arc.cole, &result->cole);
    }
    if (sv_log2_hz(sweep, sweep->count - 1) < limits->log2_top_hz - SV_BIS_LARGEST_SHORTFALL) {
        return SV_BIS_STOPS_LOW;
    }
    if (sv_log2_hz(sweep, 0) > limits->log2_top_hz - SV_TAIL_NARROWEST_SWEEP) {
        return SV_BIS_STARTS_HIGH;
    }
    const sv_bis_reason reason = measure_tail(sweep, limits->log2_top_hz, result->features);
    if (reason != SV_BIS_JUDGED) {
        return reason;
    }
    result->features[SV_TAIL_MISFIT] = is_fitted ? misfit(sweep, &arc) : SV_BIS_FEATURE_LIMIT;
    sv_stages_classify(bis, result);
    /* A strong hook may defeat the fit and is a fault all the same. Only `clean` vouches for the
     * Cole parameters, so only `clean` needs a close fit with some resistance left at the top. */
    const bool like_tissue = is_fitted && arc.cole.rinf > arc.cole.r0 >> SV_TAIL_LEAST_RINF_BITS &&
                             result->features[SV_TAIL_MISFIT] <= limits->misfit;
    return result->label != 0 || like_tissue ? SV_BIS_JUDGED : SV_BIS_NOT_TISSUE;
}

const sv_bis_method sv_bis_tail_method = {
    .load = sv_stages_load,
    .judge = judge,
    .stops_at_top = true,
    .fits_delay = false,
    .grades = false,
};
