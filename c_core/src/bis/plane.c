#include "plane.h"

#define FRACTION_BITS 16
#define SLOPE_BITS (19 + FRACTION_BITS)
/* Moments are scaled to so many bits, so that their products fit in 64. */
#define MOMENT_BITS 30

void sv_plane_add(sv_plane_sums *sums, int32_t a, int32_t b, int32_t y) {
    sums->count++;
    sums->a += a;
    sums->b += b;
    sums->y += y;
    sums->aa += sv_multiply(a, a);
    sums->ab += sv_multiply(a, b);
    sums->bb += sv_multiply(b, b);
    sums->ay += sv_multiply(a, y);
    sums->by += sv_multiply(b, y);
}

/* Scales `count` moments by one power of two, and returns its exponent. */
static int normalize(const int64_t *moments, int count, int32_t *scaled) {
    int longest = 0;
    for (int i = 0; i < count; i++) {
        longest = (int)sv_max(longest, sv_bit_length64(moments[i]));
    }
    for (int i = 0; i < count; i++) {
        scaled[i] = (int32_t)sv_scale(moments[i], MOMENT_BITS - longest);
    }
    return MOMENT_BITS - longest;
}

static int64_t determinant_of(int32_t top_left, int32_t top_right, int32_t bottom_left,
                              int32_t bottom_right) {
    return sv_multiply(top_left, bottom_right) - sv_multiply(top_right, bottom_left);
}

/* Cramer's rule, on the moments about the means:
 *     | AA AB | | slope_a |   | AY |
 *     | AB BB | | slope_b | = | BY | */
bool sv_plane_solve(const sv_plane_sums *sums, sv_plane *plane) {
    enum { AA, AB, BB, AY, BY, MOMENTS };
    const int32_t n = sums->count;
    const int64_t centred[MOMENTS] = {
        n * sums->aa - sums->a * sums->a, n * sums->ab - sums->a * sums->b,
        n * sums->bb - sums->b * sums->b, n * sums->ay - sums->a * sums->y,
        n * sums->by - sums->b * sums->y,
    };
    int32_t m[MOMENTS];
    const int left_shift = normalize(&centred[AA], AY - AA, &m[AA]);
    const int right_shift = normalize(&centred[AY], MOMENTS - AY, &m[AY]);
    const int64_t determinant = determinant_of(m[AA], m[AB], m[AB], m[BB]);
    if (determinant <= sv_multiply(m[AA], m[BB]) >> SV_BIS_COLLINEAR_BITS) {
        return false;
    }
    const int bits = FRACTION_BITS + left_shift - right_shift;
    plane->slope_a = sv_long_ratio(determinant_of(m[AY], m[AB], m[BY], m[BB]), determinant, bits);
    plane->slope_b = sv_long_ratio(determinant_of(m[AA], m[AY], m[AB], m[BY]), determinant, bits);
    if (sv_max(sv_bit_length64(plane->slope_a), sv_bit_length64(plane->slope_b)) > SLOPE_BITS) {
        return false;
    }
    /* The plane passes through the means. */
    const int64_t rest =
        sums->y * SV_ONE(FRACTION_BITS) - plane->slope_a * sums->a - plane->slope_b * sums->b;
    plane->offset = sv_long_ratio(rest, n, 0);
    return true;
}
