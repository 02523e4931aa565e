#include "screen.h"

/* Sums over a sweep are in units of 2^this, so that 1,024 steps of 25 bits fit in a word. */
#define SUM_SHIFT 5

typedef enum { RESISTANCE, REACTANCE, POWER } component;

static inline int32_t component_at(const sv_sweep *sweep, component which, int32_t index) {
    const int32_t r = sv_sweep_r(sweep, index);
    const int32_t x = sv_sweep_x(sweep, index);
    if (which == POWER) {
        return sv_power(r, x);
    }
    return which == RESISTANCE ? r : x;
}

/* What counts as a rail in one sweep, and which one is being looked for. */
typedef struct {
    const sv_sweep *sweep;
    int32_t shortest;   /* run, in points */
    int32_t stride;     /* between the points of a run that are looked at */
    int32_t resolution; /* the smallest step between readings */
    component which;
    int32_t extreme;
} rail_search;

/* From the rail. An index outside the sweep stands for its nearer end. */
static int32_t distance_at(const rail_search *search, int32_t index) {
    const int32_t not_past_end = sv_min(index, search->sweep->count - 1);
    const int32_t value = component_at(search->sweep, search->which, sv_max(not_past_end, 0));
    return sv_abs(value - search->extreme);
}

/* Whether the curve leaves the run from `start` up to `end` by more than a smooth one would,
 * within the run's own length or about an octave. */
static bool leaves_abruptly(const rail_search *search, int32_t start, int32_t end, int32_t spread) {
    const int32_t octave = (int32_t)((uint32_t)search->sweep->count / SV_BIS_RAIL_REACH_DIVISOR);
    const int32_t reach = sv_max(search->shortest - 1, sv_min(end - start, octave));
    const int32_t before = distance_at(search, start - reach);
    const int32_t after = distance_at(search, end + reach - 1);
    return sv_max(before, after) > SV_BIS_RAIL_EXIT_RATIO * spread;
}

/* A rail is a run of readings at `extreme` that the curve leaves abruptly. */
static bool has_rail(rail_search *search, component which, int32_t extreme) {
    search->which = which;
    search->extreme = extreme;
    const int32_t count = search->sweep->count;
    const int32_t level = search->sweep->level;
    const int32_t gain =
        which == POWER ? level >> SV_BIS_POWER_GAIN_SHIFT : SV_ONE(SV_BIS_RAIL_GAIN_BITS);
    const int32_t flatness = (level >> SV_BIS_RAIL_FLATNESS_BITS) * gain >> SV_BIS_RAIL_GAIN_BITS;
    const int32_t least_spread =
        sv_min(search->resolution, SV_BIS_COARSEST_STEP) * gain >> SV_BIS_RAIL_GAIN_BITS;
    /* Any run that is long enough holds one of the points that this visits. */
    int32_t visited = search->shortest - 1;
    while (visited < count) {
        int32_t spread = least_spread;
        int32_t end = visited;
        for (; end < count; end += search->stride) {
            const int32_t distance = distance_at(search, end);
            if (distance > flatness) {
                break;
            }
            spread = sv_max(spread, distance);
        }
        int32_t start = visited;
        for (; end > visited && start > 0; start -= search->stride) {
            const int32_t distance = distance_at(search, start - search->stride);
            if (distance > flatness) {
                break;
            }
            spread = sv_max(spread, distance);
        }
        if (end - start >= search->shortest && leaves_abruptly(search, start, end, spread)) {
            return true;
        }
        visited = end + search->shortest;
    }
    return false;
}

static int32_t shortest_rail(int32_t count, bool fits_delay) {
    if (fits_delay) {
        return SV_BIS_SHORTEST_RAIL + (count >> SV_BIS_FIT_RAIL_SHIFT);
    }
    if (count < SV_BIS_LONG_SWEEP_POINTS) {
        return SV_BIS_SHORTEST_RAIL;
    }
    return SV_BIS_SHORTEST_RAIL + 1 + (count >> SV_BIS_LONG_RAIL_SHIFT);
}

static bool is_clipped(const sv_sweep *sweep, int32_t resolution, bool fits_delay) {
    rail_search search;
    search.sweep = sweep;
    search.shortest = shortest_rail(sweep->count, fits_delay);
    search.stride = fits_delay ? (sweep->stride + 1) >> 1 : 1;
    search.resolution = resolution;
    int32_t highest_power = 0;
    for (int32_t i = 0; i < sweep->count; i += search.shortest) {
        highest_power = sv_max(highest_power, component_at(sweep, POWER, i));
    }
    return has_rail(&search, RESISTANCE, sweep->r.low) ||
           has_rail(&search, RESISTANCE, sweep->r.high) ||
           has_rail(&search, REACTANCE, sweep->x.low) ||
           has_rail(&search, REACTANCE, sweep->x.high) || has_rail(&search, POWER, highest_power);
}

/* How R or X runs through a sweep. */
typedef struct {
    int32_t sum;
    int32_t path;       /* the sum of all steps, up and down */
    int32_t resolution; /* the smallest step that is not zero */
} course;

static void follow(const sv_sweep *sweep, const int32_t *readings, course *seen) {
    int32_t previous = sv_sweep_scaled(sweep, readings[0]);
    int32_t sum = 0;
    int32_t path = 0;
    int32_t resolution = INT32_MAX;
    for (const int32_t *end = readings + sweep->count; readings != end; readings++) {
        const int32_t value = sv_sweep_scaled(sweep, *readings);
        const int32_t step = sv_abs(value - previous);
        sum += value >> SUM_SHIFT;
        path += step >> SUM_SHIFT;
        if (step != 0) {
            resolution = sv_min(resolution, step);
        }
        previous = value;
    }
    *seen = (course){sum, path, resolution};
}

/* An arc passes through its range of R once and of X twice. Any further travel is noise, and this
 * is its mean for a point, as a Q20 share of the larger range. */
static int32_t roughness(const sv_sweep *sweep, const course *r, const course *x) {
    const int32_t r_span = sv_sweep_span(&sweep->r);
    const int32_t x_span = sv_sweep_span(&sweep->x);
    const int32_t detour =
        sv_max(r->path - (r_span >> SUM_SHIFT), x->path - (2 * x_span >> SUM_SHIFT));
    const int32_t span = sv_max(r_span, x_span) >> SUM_SHIFT;
    return sv_word_ratio(detour, sweep->count * span, SV_BIS_FEATURE_BITS);
}

sv_bis_reason sv_bis_screen(const sv_sweep *sweep, const sv_bis_limits *limits, bool fits_delay) {
    const int32_t level = sweep->level;
    const int32_t log2_ohm = sv_log2_decimal(level, sweep->raw->impedance_exponent) -
                             sv_sweep_shift(sweep) * SV_BIS_OCTAVE;
    if (level == 0 || log2_ohm < limits->log2_short_ohm) {
        return SV_BIS_SHORT;
    }
    const int32_t largest_r = sv_max(sweep->r.high, -sweep->r.low);
    if (log2_ohm > limits->log2_open_ohm || -sweep->x.low > SV_BIS_OPEN_RATIO * largest_r) {
        return SV_BIS_OPEN;
    }
    if (sv_word_ratio(sv_sweep_span(&sweep->r), level, SV_BIS_FEATURE_BITS) < limits->dispersion) {
        return SV_BIS_COIL_RATIO * sweep->x.high > level ? SV_BIS_INDUCTIVE : SV_BIS_RESISTOR;
    }
    course r;
    course x;
    follow(sweep, sweep->raw->resistance, &r);
    follow(sweep, sweep->raw->reactance, &x);
    if (roughness(sweep, &r, &x) > limits->roughness) {
        return SV_BIS_NOISY;
    }
    const bool has_capacitive_point = SV_BIS_CAPACITIVE_RATIO * -sweep->x.low > level;
    if (x.sum >= 0 && !(fits_delay && has_capacitive_point)) {
        return SV_BIS_INDUCTIVE;
    }
    /* Rounding R and X to a coarse step leaves plateaus in |Z| too, so one resolution serves all.
     */
    const int32_t resolution = sv_min(r.resolution, x.resolution);
    return is_clipped(sweep, resolution, fits_delay) ? SV_BIS_CLIPPED : SV_BIS_JUDGED;
}
