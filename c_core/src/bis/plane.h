/* Least squares for y = offset + slope_a * a + slope_b * b: it fits circles and parabolas.
 * With |a|, |b| <= 2^15, |y| <= 2^26 and at most 1,024 points, every sum fits in 63 bits. */
#ifndef SENSORVET_BIS_PLANE_H
#define SENSORVET_BIS_PLANE_H

#include "schema.h"

/* The sums of the values that each field names, or of their products. */
typedef struct {
    int32_t count;
    int64_t a, b, y;
    int64_t aa, ab, bb, ay, by;
} sv_plane_sums;

/* Q16. Slopes are below 2^19 and the offset below 2^36. */
typedef struct {
    int64_t offset;
    int64_t slope_a;
    int64_t slope_b;
} sv_plane;

void sv_plane_add(sv_plane_sums *sums, int32_t a, int32_t b, int32_t y);

/* False if the points (a, b) lie too nearly on a line. */
SV_MUST_USE bool sv_plane_solve(const sv_plane_sums *sums, sv_plane *plane);

#endif
