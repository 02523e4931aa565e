#include "screen.h"

typedef enum { RESISTANCE, REACTANCE, MAGNITUDE, COMPONENTS } component;

static sv_bis_reason find_special_reading(const sv_sweep *sweep) {
    sv_bis_reason reason = SV_BIS_JUDGED;
    for (int32_t i = 0; i < sweep->count; i++) {
        const int32_t r = sweep->raw->resistance[i];
        const int32_t x = sweep->raw->reactance[i];
        if (r == SV_MISSING || x == SV_MISSING) {
            return SV_BIS_MISSING;
        }
        if (sv_abs(r) == SV_SATURATED || sv_abs(x) == SV_SATURATED) {
            reason = SV_BIS_CLIPPED;
        }
    }
    return reason;
}

static int32_t component_at(const sv_sweep *sweep, component which, int32_t index) {
    const sv_point z = sv_sweep_point(sweep, index);
    if (which == MAGNITUDE) {
        /* |Z|^2 over twice the level: moves as |Z| does near its top, with no square root. */
        return (int32_t)(sv_squared_norm(z.r, z.x) / (2 * (int64_t)sweep->level));
    }
    return which == RESISTANCE ? z.r : z.x;
}

/* A rail is a run of readings at `extreme` that the curve leaves abruptly. A smooth turning point
 * or plateau that stays within d moves no more than about 12 d within its own length or an octave.
 */
static bool has_rail(const sv_sweep *sweep, component which, int32_t extreme, int32_t resolution) {
    const int32_t shortest = 3 + (sweep->count >= 32) + sweep->count / 256;
    const int32_t flatness = sweep->level >> 13;
    int32_t run = 0;
    int64_t spread = resolution;
    for (int32_t i = 0; i <= sweep->count; i++) {
        const int64_t off =
            i < sweep->count ? sv_abs(component_at(sweep, which, i) - extreme) : INT32_MAX;
        if (off <= flatness) {
            run++;
            spread = sv_max(spread, off);
            continue;
        }
        if (run >= shortest) {
            const int64_t reach = sv_max(shortest - 1, sv_min(run, sweep->count / 12));
            const int32_t before = (int32_t)sv_max(i - run - reach, 0);
            const int32_t after = (int32_t)sv_min(i + reach - 1, sweep->count - 1);
            if (sv_abs(component_at(sweep, which, before) - extreme) > 24 * spread ||
                sv_abs(component_at(sweep, which, after) - extreme) > 24 * spread) {
                return true;
            }
        }
        run = 0;
        spread = resolution;
    }
    return false;
}

typedef struct {
    int64_t sum;
    int64_t path; /* the sum of all steps, up and down */
    int32_t low;
    int32_t high;
    int32_t resolution; /* the smallest step that is not zero */
} course;

static course follow(const sv_sweep *sweep, component which) {
    int32_t previous = component_at(sweep, which, 0);
    course seen = {previous, 0, previous, previous, INT32_MAX};
    for (int32_t i = 1; i < sweep->count; i++) {
        const int32_t value = component_at(sweep, which, i);
        const int32_t step = (int32_t)sv_abs(value - previous);
        seen.sum += value;
        seen.path += step;
        seen.low = value < seen.low ? value : seen.low;
        seen.high = value > seen.high ? value : seen.high;
        seen.resolution = step != 0 && step < seen.resolution ? step : seen.resolution;
        previous = value;
    }
    return seen;
}

static bool is_clipped(const sv_sweep *sweep, const course *seen) {
    /* Rounding R and X to a coarse step leaves plateaus in |Z| too. */
    const int32_t step = (int32_t)sv_min(seen[RESISTANCE].resolution, seen[REACTANCE].resolution);
    for (component which = RESISTANCE; which < COMPONENTS; which++) {
        if (has_rail(sweep, which, seen[which].high, step) ||
            (which != MAGNITUDE && has_rail(sweep, which, seen[which].low, step))) {
            return true;
        }
    }
    return false;
}

/* An arc passes through its range of R once and of X twice. Any further travel is noise. */
static int32_t roughness(const sv_sweep *sweep, const course *r, const course *x) {
    const int64_t r_span = r->high - r->low;
    const int64_t x_span = x->high - x->low;
    const int64_t detour = sv_max(r->path - r_span, x->path - 2 * x_span);
    return sv_feature_ratio(detour, sweep->count * sv_max(r_span, x_span));
}

static int32_t log2_ohm(const sv_sweep *sweep, int32_t scaled) {
    return sv_log2_decimal(scaled, sweep->raw->impedance_exponent) - sweep->shift * SV_ONE(24);
}

sv_bis_reason sv_bis_screen(const sv_sweep *sweep, const sv_word *limits) {
    const sv_bis_reason special = find_special_reading(sweep);
    if (special != SV_BIS_JUDGED) {
        return special;
    }
    if (sweep->level == 0 || log2_ohm(sweep, sweep->level) < limits[SV_BIS_LIMIT_LOG2_SHORT_OHM]) {
        return SV_BIS_SHORT;
    }
    const course seen[COMPONENTS] = {follow(sweep, RESISTANCE), follow(sweep, REACTANCE),
                                     follow(sweep, MAGNITUDE)};
    const course *r = &seen[RESISTANCE];
    const course *x = &seen[REACTANCE];
    /* Open leads read as their own stray capacitance: nearly all reactance. */
    if (log2_ohm(sweep, sweep->level) > limits[SV_BIS_LIMIT_LOG2_OPEN_OHM] ||
        -x->low > 8 * sv_max(r->high, -r->low)) {
        return SV_BIS_OPEN;
    }
    if (sv_feature_ratio(r->high - r->low, sweep->level) < limits[SV_BIS_LIMIT_DISPERSION]) {
        return 8 * x->high > sweep->level ? SV_BIS_INDUCTIVE : SV_BIS_RESISTOR;
    }
    if (roughness(sweep, r, x) > limits[SV_BIS_LIMIT_ROUGHNESS]) {
        return SV_BIS_NOISY;
    }
    if (x->sum >= 0) {
        return SV_BIS_INDUCTIVE;
    }
    return is_clipped(sweep, seen) ? SV_BIS_CLIPPED : SV_BIS_JUDGED;
}
