#include "plain_float.h"

enum { POINTS = 256, FEATURES = 31, BANDS = 5 };
#define RIGHT_ANGLE 1.57079633F

typedef struct {
    float n, a, b, y, aa, ab, bb, ay, by;
} sums;

static void add(sums *s, float a, float b, float y) {
    *s = (sums){s->n + 1,      s->a + a,      s->b + b,      s->y + y,     s->aa + a * a,
                s->ab + a * b, s->bb + b * b, s->ay + a * y, s->by + b * y};
}

/* y = plane[0] + plane[1] a + plane[2] b. */
static void solve(const sums *s, float *plane) {
    const float aa = s->aa - s->a * s->a / s->n;
    const float ab = s->ab - s->a * s->b / s->n;
    const float bb = s->bb - s->b * s->b / s->n;
    const float ay = s->ay - s->a * s->y / s->n;
    const float by = s->by - s->b * s->y / s->n;
    plane[1] = (ay * bb - by * ab) / (aa * bb - ab * ab);
    plane[2] = (by * aa - ay * ab) / (aa * bb - ab * ab);
    plane[0] = (s->y - plane[1] * s->a - plane[2] * s->b) / s->n;
}

typedef struct {
    const float *r, *x;
    float *octaves;
    float r0, rinf, alpha, log2_fc, cosine, sine;
} fit;

static fit fit_cole(const float *input, float *octaves) {
    fit f = {.r = input + POINTS, .x = input + 2 * POINTS, .octaves = octaves};
    const float middle = (f.r[0] + f.r[POINTS - 1]) / 2;
    sums s = {0};
    for (int i = 0; i < POINTS; i++) {
        octaves[i] = log2f(input[i]);
        add(&s, f.r[i] - middle, f.x[i], (f.r[i] - middle) * (f.r[i] - middle) + f.x[i] * f.x[i]);
    }
    float circle[3];
    solve(&s, circle);
    const float half_chord = sqrtf(circle[0] + circle[1] * circle[1] / 4);
    f.r0 = middle + circle[1] / 2 + half_chord;
    f.rinf = f.r0 - 2 * half_chord;
    f.alpha = atan2f(half_chord, circle[2] / 2) / RIGHT_ANGLE;
    f.cosine = cosf(f.alpha * RIGHT_ANGLE);
    f.sine = sinf(f.alpha * RIGHT_ANGLE);
    for (int i = 2; i < POINTS; i += 4) {
        const float near = (f.r0 - f.r[i]) * (f.r0 - f.r[i]) + f.x[i] * f.x[i];
        const float far = (f.r[i] - f.rinf) * (f.r[i] - f.rinf) + f.x[i] * f.x[i];
        f.log2_fc += (octaves[i] - log2f(near / far) / (2 * f.alpha)) / (POINTS / 4);
    }
    return f;
}

static void fitted_at(const fit *f, int i, float *r, float *x) {
    const float s = exp2f(f->alpha * (f->octaves[i] - f->log2_fc));
    const float gain = (f->r0 - f->rinf) / (1 + 2 * s * f->cosine + s * s);
    *r = f->rinf + gain * (1 + s * f->cosine);
    *x = -gain * s * f->sine;
}

/* The table's stages, with float weights. */
static float classify(const float *stages, const float *features) {
    int target = 0;
    for (int number = 0;; number++) {
        const int terms = (int)stages[0];
        const float *row = stages + 2 + terms;
        float best = -INFINITY;
        const int visited = -target == number;
        for (int output = 0; output < (int)stages[1]; output++, row += 2 + terms) {
            float score = row[1];
            for (int term = 0; visited && term < terms; term++) {
                score += row[2 + term] * features[(int)stages[2 + term]];
            }
            target = visited && score > best ? (int)row[0] : target;
            best = score > best ? score : best;
        }
        if (target >= 0) {
            return (float)target;
        }
        stages = row;
    }
}

static void trend(const fit *f, const float *values, float centre, float reach, float *plane) {
    sums s = {0};
    for (int i = 0; i < POINTS; i++) {
        const float offset = f->octaves[i] - centre;
        if (fabsf(offset) <= reach) {
            add(&s, offset, offset * offset, values[i]);
        }
    }
    solve(&s, plane);
}

void plain_bis(const float *model, const float *input, float *state, float *figure) {
    const fit f = fit_cole(input, state);
    const float last = f.r[POINTS - 1];
    const float top = f.octaves[POINTS - 1];
    float area = 0;
    float misfit = 0;
    for (int i = 1; i < POINTS; i++) {
        area += (f.octaves[i] - f.octaves[i - 1]) * (f.r[i] + f.r[i - 1] - 2 * last);
    }
    for (int i = 2; i < POINTS; i += 4) {
        float r;
        float x;
        fitted_at(&f, i, &r, &x);
        misfit += fabsf(f.r[i] - r) + fabsf(f.x[i] - x);
    }
    const float middle = f.octaves[0] + area / (2 * (f.r[0] - last));
    float arc[3];
    float x[3];
    float r[3];
    trend(&f, f.x, middle, 1.5F, arc);
    trend(&f, f.x, top, 1.25F, x);
    trend(&f, f.r, top, 1.25F, r);
    const float features[] = {x[0] / arc[0], x[1] / arc[0], -r[1] / arc[0], top - middle,
                              misfit / (POINTS / 4) / (f.r[0] - last)};
    *figure = classify(model, features);
}

/* `model` starts with a flag for each feature that its stages use. */
void plain_bis_paper(const float *model, const float *input, float *state, float *figure) {
    const fit f = fit_cole(input, state);
    float features[FEATURES] = {0};
    int counts[BANDS] = {0};
    for (int i = 1; i < POINTS; i += 2) {
        const float above = f.octaves[i] - f.log2_fc;
        const int band = (above >= -2.321928F) + (above >= -1) + (above >= 1) + (above > 2.321928F);
        const float *wanted = model + band;
        float r;
        float x;
        fitted_at(&f, i, &r, &x);
        const float power = (r * r + x * x) / (f.r[i] * f.r[i] + f.x[i] * f.x[i]);
        float ratios[6] = {r / f.r[i], x / f.x[i]};
        ratios[2] = wanted[2 * BANDS] > 0 ? ratios[0] / power : 1;
        ratios[3] = wanted[3 * BANDS] > 0 ? ratios[1] / power : 1;
        ratios[4] = wanted[4 * BANDS] > 0 ? sqrtf(power) : 1;
        ratios[5] = wanted[5 * BANDS] > 0 ? atan2f(x, r) / atan2f(f.x[i], f.r[i]) : 1;
        for (int part = 0; part < 6; part++) {
            const float error = 1 - ratios[part];
            features[part * BANDS + band] += error > 4 ? 4 : error < -4 ? -4 : error;
        }
        counts[band]++;
    }
    for (int i = 0; i < FEATURES - 1; i++) {
        features[i] /= counts[i % BANDS] > 0 ? (float)counts[i % BANDS] : 1;
    }
    features[FEATURES - 1] = f.x[POINTS - 1] > 0 ? 1 : -1;
    *figure = classify(model + FEATURES, features);
}
