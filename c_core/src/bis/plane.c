#include "plane.h"

#include "../fixed.h"

void sv_plane_add(sv_plane_sums *sums, int32_t a, int32_t b, int32_t y) {
    sums->count++;
    sums->a += a;
    sums->b += b;
    sums->y += y;
    sums->aa += (int32_t)(a * a);
    sums->ab += (int32_t)(a * b);
    sums->bb += (int32_t)(b * b);
    sums->ay += (int64_t)a * y;
    sums->by += (int64_t)b * y;
}

/* The shift that brings the larger value to 30 bits. */
static int headroom(int64_t first, int64_t second) {
    return 30 - sv_bit_length((uint64_t)sv_max(sv_abs(first), sv_abs(second)));
}

bool sv_plane_solve(const sv_plane_sums *sums, sv_plane *plane) {
    const int64_t count = sums->count;
    int64_t aa = count * sums->aa - sums->a * sums->a;
    int64_t ab = count * sums->ab - sums->a * sums->b;
    int64_t bb = count * sums->bb - sums->b * sums->b;
    int64_t ay = count * sums->ay - sums->a * sums->y;
    int64_t by = count * sums->by - sums->b * sums->y;

    const int left = headroom(aa, bb);
    const int right = headroom(ay, by);
    aa = sv_scale(aa, left);
    ab = sv_scale(ab, left);
    bb = sv_scale(bb, left);
    ay = sv_scale(ay, right);
    by = sv_scale(by, right);

    const int64_t determinant = aa * bb - ab * ab;
    if (determinant <= (aa * bb) >> 16) {
        return false;
    }
    const int bits = 16 + left - right;
    plane->slope_a = sv_ratio(ay * bb - by * ab, determinant, bits);
    plane->slope_b = sv_ratio(by * aa - ay * ab, determinant, bits);
    if (sv_max(sv_abs(plane->slope_a), sv_abs(plane->slope_b)) >= INT64_C(1) << 35) {
        return false;
    }
    plane->offset =
        (sv_scale(sums->y, 16) - plane->slope_a * sums->a - plane->slope_b * sums->b) / count;
    return true;
}
