#include "circle_fit.h"

#include "plane.h"

/* The circle is fitted in a frame that is centred on the points, and in which they span 2^this. */
#define FRAME_BITS 15
/* The fraction bits of its centre and radius in that frame. */
#define CENTRE_BITS 8
/* u^2 + v^2 is divided by 2^this, to stay within what a plane takes. */
#define SQUARE_SHIFT 3
#define TRIG_BITS 28

typedef struct {
    sv_point origin; /* of the frame, scaled as the sweep is */
    int shift;       /* the frame's scale is 2^this */
    sv_point centre; /* below 2^29 */
    int64_t radius_squared;
} circle;

static int64_t squared_norm(int32_t r, int32_t x) {
    return sv_multiply(r, r) + sv_multiply(x, x);
}

/* offset * 2^shift, rounded, for a shift from -FRAME_BITS up. */
static inline int32_t in_frame(int32_t offset, int shift) {
    return (offset * SV_ONE(shift + FRAME_BITS) + SV_ONE(FRAME_BITS - 1)) >> FRAME_BITS;
}

/* On a circle about (p, q), u^2 + v^2 = 2 p u + 2 q v + radius^2 - p^2 - q^2. That is a plane, and
 * it holds for the means over a stride of points too. The last stride may overlap the one before.
 */
static bool fit_circle(const sv_sweep *sweep, circle *found) {
    const sv_point origin = {(sweep->r.low + sweep->r.high) >> 1,
                             (sweep->x.low + sweep->x.high) >> 1};
    const int32_t extent = sv_max(sv_sweep_span(&sweep->r), sv_sweep_span(&sweep->x)) + 1;
    const int shift = FRAME_BITS - sv_bit_length32((uint32_t)extent);
    sv_plane_sums sums = {0};
    for (int32_t i = 0; i < sweep->count; i += sweep->stride) {
        const int32_t first = sv_min(i, sweep->count - sweep->stride);
        const int32_t rounding = sweep->stride >> 1;
        int32_t sum_u = rounding;
        int32_t sum_v = rounding;
        int32_t sum_y = rounding;
        for (int32_t at = first; at < first + sweep->stride; at++) {
            const int32_t u = in_frame(sv_sweep_r(sweep, at) - origin.r, shift);
            const int32_t v = in_frame(sv_sweep_x(sweep, at) - origin.x, shift);
            sum_u += u;
            sum_v += v;
            sum_y += (u * u + v * v + SV_ONE(SQUARE_SHIFT - 1)) >> SQUARE_SHIFT;
        }
        sv_plane_add(&sums, sum_u >> sweep->stride_bits, sum_v >> sweep->stride_bits,
                     sum_y >> sweep->stride_bits);
    }
    sv_plane plane;
    if (!sv_plane_solve(&sums, &plane)) {
        return false;
    }
    /* The Q16 slopes are twice the centre, over 2^SQUARE_SHIFT. */
    const int down = 16 + 1 - SQUARE_SHIFT - CENTRE_BITS;
    found->origin = origin;
    found->shift = shift;
    found->centre = (sv_point){(int32_t)(plane.slope_a >> down), (int32_t)(plane.slope_b >> down)};
    found->radius_squared =
        plane.offset * SV_ONE(SQUARE_SHIFT) + squared_norm(found->centre.r, found->centre.x);
    return found->radius_squared > 0;
}

/* value * 2^bits, saturating at +-2^30. */
static int32_t scaled(int32_t value, int bits) {
    return sv_clamp64(sv_scale(value, bits), SV_ONE(30));
}

/* R0 and Rinf are where the circle meets the R axis, and alpha is the angle at which it does. */
static bool intersect_axis(const sv_sweep *sweep, const circle *found, sv_circle_arc *arc) {
    const int shift = found->shift + CENTRE_BITS;
    const int32_t radius = (int32_t)sv_sqrt((uint64_t)found->radius_squared);
    /* How far the centre lies from the axis. */
    const int32_t depression = found->centre.x + scaled(found->origin.x, shift);
    if (sv_abs(depression) >= radius) {
        return false;
    }
    const int32_t half_chord =
        (int32_t)sv_sqrt((uint64_t)(found->radius_squared - sv_multiply(depression, depression)));
    sv_cole *cole = &arc->cole;
    cole->r0 = found->origin.r + scaled(found->centre.r + half_chord, -shift);
    cole->rinf = found->origin.r + scaled(found->centre.r - half_chord, -shift);
    if (sv_max(cole->r0, -cole->rinf) > SV_BIS_CIRCLE_LEVEL_RATIO * sweep->level ||
        cole->r0 <= cole->rinf) {
        return false;
    }
    cole->alpha = sv_atan2(half_chord, depression);
    arc->cosine = sv_word_ratio(depression, radius, TRIG_BITS);
    arc->sine = sv_word_ratio(half_chord, radius, TRIG_BITS);
    return sv_within(cole->alpha, SV_BIS_CIRCLE_LOWEST_ALPHA, SV_BIS_CIRCLE_HIGHEST_ALPHA);
}

/* Each point gives log fc = log f - log (|R0 - Z|^2 / |Z - Rinf|^2) / (2 alpha), and this takes
 * their mean. Q16 sums of 64 logarithms fit in a word. */
static bool locate_fc(const sv_sweep *sweep, sv_cole *cole) {
    const int to_q16 = SV_BIS_LOG_BITS - 16;
    int32_t frequencies = 0;
    int32_t squared_ratios = 0;
    int32_t count = 0;
    for (int32_t i = sweep->stride >> 1; i < sweep->count; i += sweep->stride, count++) {
        const int32_t r = sv_sweep_r(sweep, i);
        const int32_t x = sv_sweep_x(sweep, i);
        frequencies += sv_log2_hz(sweep, i) >> to_q16;
        squared_ratios += sv_log2_q16(squared_norm(cole->r0 - r, x)) -
                          sv_log2_q16(squared_norm(r - cole->rinf, x));
    }
    const int32_t above_fc = sv_word_ratio(squared_ratios, cole->alpha, SV_BIS_LOG_BITS - 1);
    cole->log2_fc_hz = sv_word_ratio(frequencies - above_fc, count, to_q16);
    return sv_within(cole->log2_fc_hz, sv_log2_hz(sweep, 0) - SV_BIS_CIRCLE_FC_REACH,
                     sv_log2_hz(sweep, sweep->count - 1) + SV_BIS_CIRCLE_FC_REACH);
}

bool sv_circle_fit(const sv_sweep *sweep, sv_circle_arc *arc) {
    circle found;
    return fit_circle(sweep, &found) && intersect_axis(sweep, &found, arc) &&
           locate_fc(sweep, &arc->cole);
}

/* a * b / 2^32. */
static inline int32_t high_product(int32_t a, int32_t b) {
    return (int32_t)(sv_multiply(a, b) >> 32);
}

/* The arc is symmetric about fc, so only s = (f / fc)^alpha <= 1 needs evaluating. There
 * Z = Rinf + (R0 - Rinf) (1 + s cos - j s sin) / (1 + 2 s cos + s^2), whose divisor is over 1/2. */
void sv_circle_at(const sv_circle_arc *arc, int32_t log2_hz, sv_point *z) {
    const sv_cole *cole = &arc->cole;
    const int32_t one = SV_ONE(TRIG_BITS);
    const int32_t octaves = log2_hz - cole->log2_fc_hz;
    /* Q30. The factors of 16 and of 4 restore the bits that high_product() drops. */
    const int32_t s = sv_exp2(-16 * high_product(sv_abs(octaves), 16 * cole->alpha), 30);
    const int32_t real = one + high_product(s, 4 * arc->cosine);
    const int32_t imaginary = high_product(s, 4 * arc->sine);
    const int32_t divisor = 2 * real - one + high_product(s, s);
    /* Q17, from the divisor rounded to Q15. */
    const int32_t reciprocal = (int32_t)(UINT32_MAX / (uint32_t)((divisor + SV_ONE(12)) >> 13));
    const int32_t gain = (int32_t)(sv_multiply(cole->r0 - cole->rinf, reciprocal) >> 17);
    const int32_t from_far_end = (int32_t)(sv_multiply(gain, real) >> TRIG_BITS);
    const int32_t r = octaves <= 0 ? cole->rinf + from_far_end : cole->r0 - from_far_end;
    const int32_t x = -(int32_t)(sv_multiply(gain, imaginary) >> TRIG_BITS);
    z->r = sv_bis_clamp_bits(r, SV_BIS_LEVEL_BITS + 1);
    z->x = sv_bis_clamp_bits(x, SV_BIS_LEVEL_BITS + 1);
}
