#include "plain_float.h"

enum { WIDTH = 12, INPUTS = 10, NETWORK = 2 + 1 + INPUTS + 2 };

/* `model` starts with the numbers of components and of further rows, each variable's flag, mean and
 * gain, and the components. Returns what follows. The figure is T2 over its limit. */
static const float *standardize(const float *model, const float *input, float *z, float *figure) {
    const float *row = model + 2 + 3 * WIDTH;
    for (int i = 0; i < WIDTH; i++) {
        const float *own = model + 2 + 3 * i;
        z[i] = ((own[0] > 0 ? log2f(input[i]) : input[i]) - own[1]) * own[2];
    }
    *figure = 0;
    for (int n = 0; n < (int)model[0]; n++, row += WIDTH) {
        const float score = dot(row, z, WIDTH);
        *figure += score * score;
    }
    return row;
}

/* The further rows give the single errors, and those of the groups' leads. */
void plain_pca(const float *model, const float *input, float *state, float *figure) {
    const float *rows = standardize(model, input, state, figure);
    for (int n = 0; n < (int)model[1]; n++) {
        state[WIDTH + n] = fabsf(dot(rows + n * WIDTH, state, WIDTH));
    }
}

static float sigmoid(float x) {
    return 1 / (1 + exp2f(-x));
}

void plain_pca_paper(const float *model, const float *input, float *state, float *figure) {
    const float *network = standardize(model, input, state, figure);
    for (int i = 0; i < WIDTH; i++, network += NETWORK) {
        float *past = state + 2 * WIDTH + i * INPUTS;
        const float hidden = sigmoid(network[2] + dot(network + 3, past, INPUTS));
        state[WIDTH + i] = network[0] + network[1] * sigmoid(network[13] + network[14] * hidden);
        for (int n = 0; n < INPUTS; n++) {
            past[n] = n + 1 < INPUTS ? past[n + 1] : state[i];
        }
    }
}
