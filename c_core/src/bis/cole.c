#include "cole.h"

#include "plane.h"

/* The circle is fitted in a frame centred on the points and scaled to +-2^14. */
typedef struct {
    sv_point origin;
    int shift;
} frame;

/* In that frame, Q8. Coordinates are below 2^29. */
typedef struct {
    int64_t r;
    int64_t x;
    int64_t radius_squared;
} circle;

static frame frame_of(const sv_sweep *sweep) {
    const sv_point low = sweep->low;
    const sv_point high = sweep->high;
    const int64_t extent = sv_max(high.r - low.r, high.x - low.x) + 1;
    return (frame){{(low.r + high.r) / 2, (low.x + high.x) / 2},
                   15 - sv_bit_length((uint64_t)extent)};
}

/* On a circle, u^2 + v^2 is a linear function of u and v. */
static bool fit_circle(const sv_sweep *sweep, frame local, circle *fitted) {
    sv_plane_sums sums = {0};
    for (int32_t i = 0; i < sweep->count; i++) {
        const sv_point z = sv_sweep_point(sweep, i);
        const int32_t u = (int32_t)sv_scale(z.r - local.origin.r, local.shift);
        const int32_t v = (int32_t)sv_scale(z.x - local.origin.x, local.shift);
        sv_plane_add(&sums, u, v, (u * u + v * v + 4) >> 3);
    }
    sv_plane plane;
    if (!sv_plane_solve(&sums, &plane)) {
        return false;
    }
    fitted->r = sv_scale(plane.slope_a, -6);
    fitted->x = sv_scale(plane.slope_b, -6);
    fitted->radius_squared = plane.offset * 8 + fitted->r * fitted->r + fitted->x * fitted->x;
    return fitted->radius_squared > 0;
}

/* R0 and Rinf are where the circle meets the R axis, and alpha is the angle at which it does. */
static bool intersect_axis(const sv_sweep *sweep, frame local, const circle *arc, sv_cole *cole) {
    const int64_t radius = sv_sqrt((uint64_t)arc->radius_squared);
    const int64_t depression = arc->x + sv_scale(local.origin.x, local.shift + 8);
    if (sv_abs(depression) >= radius) {
        return false;
    }
    const int64_t half_chord = sv_sqrt((uint64_t)(arc->radius_squared - depression * depression));
    const int64_t r0 = local.origin.r + sv_scale(arc->r + half_chord, -local.shift - 8);
    const int64_t rinf = local.origin.r + sv_scale(arc->r - half_chord, -local.shift - 8);
    if (sv_max(r0, -rinf) > 16 * (int64_t)sweep->level || r0 <= rinf) {
        return false;
    }
    cole->r0 = (int32_t)r0;
    cole->rinf = (int32_t)rinf;
    cole->alpha = (int32_t)sv_scale(sv_angle((int32_t)half_chord, (int32_t)depression), -4);
    cole->cosine = (int32_t)sv_ratio(depression, radius, 28);
    cole->sine = (int32_t)sv_ratio(half_chord, radius, 28);
    return cole->alpha >= SV_ONE(21) && cole->alpha <= 3 * SV_ONE(23);
}

/* Each point gives (f / fc)^alpha = |R0 - Z| / |Z - Rinf|; fc is their geometric mean. */
static bool locate_fc(const sv_sweep *sweep, sv_cole *cole) {
    int64_t log_frequencies = 0;
    int64_t log_squared_ratios = 0;
    for (int32_t i = 0; i < sweep->count; i++) {
        const sv_point z = sv_sweep_point(sweep, i);
        log_frequencies += sv_log2_hz(sweep->raw, i);
        log_squared_ratios += sv_log2((uint64_t)sv_squared_norm(cole->r0 - z.r, z.x)) -
                              sv_log2((uint64_t)sv_squared_norm(z.r - cole->rinf, z.x));
    }
    const int64_t log2_fc =
        (log_frequencies - sv_ratio(log_squared_ratios, cole->alpha, 23)) / sweep->count;
    const int32_t octaves_outside = 6 * SV_ONE(24);
    cole->log2_fc_hz = sv_clamp(log2_fc, INT32_MAX);
    return log2_fc >= sv_log2_hz(sweep->raw, 0) - octaves_outside &&
           log2_fc <= sv_log2_hz(sweep->raw, sweep->count - 1) + octaves_outside;
}

bool sv_cole_fit(const sv_sweep *sweep, sv_cole *cole) {
    const frame local = frame_of(sweep);
    circle arc;
    return fit_circle(sweep, local, &arc) && intersect_axis(sweep, local, &arc, cole) &&
           locate_fc(sweep, cole);
}

/* The arc is symmetric about fc, so only s = (f / fc)^alpha <= 1 needs evaluating. */
sv_point sv_cole_at(const sv_cole *cole, int32_t log2_hz) {
    const int32_t octaves = log2_hz - cole->log2_fc_hz;
    const int64_t s = sv_exp2((int32_t)-sv_scale(sv_abs(octaves) * cole->alpha, -24), 28);
    const int64_t real = SV_ONE(28) + sv_scale(s * cole->cosine, -28);
    const int64_t imaginary = sv_scale(s * cole->sine, -28);
    const int64_t norm = sv_scale(real * real + imaginary * imaginary, -28);
    const int64_t gain = sv_scale(cole->r0 - cole->rinf, 28) / norm;
    const int32_t from_far_end = (int32_t)sv_scale(gain * real, -28);
    return (sv_point){octaves <= 0 ? cole->rinf + from_far_end : cole->r0 - from_far_end,
                      (int32_t)-sv_scale(gain * imaginary, -28)};
}

sv_bis_cole sv_cole_report(const sv_cole *cole, const sv_sweep *sweep) {
    const int32_t log2_unit = sv_log2_decimal(1, sweep->raw->frequency_exponent);
    return (sv_bis_cole){
        .r0 = sv_clamp(sv_scale(cole->r0, -sweep->shift), INT32_MAX),
        .rinf = sv_clamp(sv_scale(cole->rinf, -sweep->shift), INT32_MAX),
        .fc = sv_exp2(cole->log2_fc_hz - log2_unit, 0),
        .log2_fc_hz = cole->log2_fc_hz,
        .alpha = cole->alpha,
    };
}
