#include "plain_float.h"

enum { WINDOW = 500, WIDEST = 12, BANDS = 2 };

/* `model` starts with the width, each band's speed, and each channel's gain. */
static void gather(const float *model, const float *input, float *covariances) {
    const int width = (int)model[0];
    for (int band = 0; band < BANDS; band++) {
        float baselines[WIDEST];
        float x[WIDEST];
        for (int n = 0; n < WINDOW; n++) {
            float *sum = covariances + band * WIDEST * WIDEST;
            for (int i = 0; i < width; i++) {
                const float passed = n == 0 ? 0 : input[n * width + i] - baselines[i];
                baselines[i] = n == 0 ? input[i] : baselines[i] + passed * model[1 + band];
                x[i] = passed * model[3 + i];
                for (int j = 0; j <= i; j++) {
                    *sum++ += x[i] * x[j];
                }
            }
        }
    }
}

static float power(const float *covariance, const float *row, int width) {
    float sum = 0;
    for (int i = 0; i < width; covariance += ++i) {
        sum += row[i] * (2 * dot(covariance, row, i) + covariance[i] * row[i]);
    }
    return sum;
}

/* The rows follow, scaled so that a power of 1 is the limit. The figure is the last lead's score.
 */
void plain_channels(const float *model, const float *input, float *state, float *figure) {
    const int sources = WIDEST + 3;
    float *scores = state + BANDS * WIDEST * WIDEST;
    gather(model, input, state);
    for (int n = 0; n < BANDS * sources; n++) {
        const float score =
            power(state + n / sources * WIDEST * WIDEST, model + 3 + WIDEST + n * WIDEST, WIDEST);
        scores[n % sources] = score > scores[n % sources] ? score : scores[n % sources];
    }
    *figure = scores[WIDEST - 1];
}

void plain_channels_paper(const float *model, const float *input, float *state, float *figure) {
    const int width = (int)model[0];
    float *errors = state + BANDS * WIDEST * WIDEST;
    gather(model, input, state);
    for (int n = 0; n < width * width; n++) {
        errors[n] = power(state + WIDEST * WIDEST, model + 3 + width + n * width, width);
    }
    *figure = f_ratio(errors, width);
}
