/* The paper's method. When T2 passes its limit, each variable is predicted from its last ten
 * values, and the one furthest from its prediction is replaced, until T2 is back within it. */
#include "../standardized.h"
#include "schema.h"

typedef struct {
    sv_pca_standardized row;
    const sv_word *networks;
    int32_t hidden;
    int32_t *history; /* each variable's last SV_PCA_INPUTS values, the oldest first */
    bool *has_history;
    int32_t *predictions;
} sv_pca_paper;

/* A bias, and a weight for each input. */
static int32_t neuron_words(int32_t inputs) {
    return 1 + inputs;
}

/* A network is its output's range, its hidden neurons, and its output neuron. */
static int32_t network_words(int32_t hidden) {
    return SV_PCA_OUTPUT_RANGE_WORDS + hidden * neuron_words(SV_PCA_INPUTS) + neuron_words(hidden);
}

/* 1 / (1 + 2^-x) of the weighted sum x: the weights include the factor log2(e). Q14. */
static int32_t neuron(const sv_word *words, const int32_t *inputs, int32_t count) {
    const sv_word *weights = words + 1;
    int64_t sum = sv_multiply(words[0], SV_ONE(SV_PCA_STANDARD_BITS));
    for (int32_t i = 0; i < count; i++) {
        sum += sv_multiply(weights[i], inputs[i]);
    }
    const int32_t x =
        sv_clamp64(sum >> (2 * SV_PCA_STANDARD_BITS - SV_PCA_FINE_LOG_BITS), SV_PCA_LARGEST_POWER);
    const int32_t one = SV_ONE(SV_PCA_SIGMOID_BITS);
    return sv_quick_ratio(one, one + sv_exp2(-x, SV_PCA_SIGMOID_BITS), SV_PCA_STANDARD_BITS);
}

static int32_t *history_of(const sv_pca_paper *pca, int32_t variable) {
    return pca->history + (ptrdiff_t)variable * SV_PCA_INPUTS;
}

/* lowest + span * the output neuron's activation */
static int32_t predict(const sv_pca_paper *pca, int32_t variable) {
    const sv_word *network = pca->networks + (ptrdiff_t)variable * network_words(pca->hidden);
    const sv_pca_output_range *range = (const sv_pca_output_range *)network;
    const sv_word *next_neuron = network + SV_PCA_OUTPUT_RANGE_WORDS;
    int32_t activations[SV_PCA_MAX_HIDDEN];
    for (int32_t i = 0; i < pca->hidden; i++) {
        activations[i] = neuron(next_neuron, history_of(pca, variable), SV_PCA_INPUTS);
        next_neuron += neuron_words(SV_PCA_INPUTS);
    }
    const int32_t output = neuron(next_neuron, activations, pca->hidden);
    const int32_t rise = (int32_t)(sv_multiply(output, range->span) >> SV_PCA_STANDARD_BITS);
    return sv_clamp32(range->lowest + rise, SV_WIDE_LIMIT);
}

/* The score of a reading against its prediction. */
static int32_t surprise(const sv_pca_paper *pca, int32_t variable) {
    return sv_pca_score(pca->row.readings[variable] - pca->predictions[variable],
                        pca->row.statistics[variable].limit);
}

static void replace(const sv_pca_paper *pca, int32_t variable) {
    pca->row.repaired[variable] = pca->predictions[variable];
    if (!sv_pca_is_bad(&pca->row.base, variable)) {
        pca->row.base.variables[variable].score = surprise(pca, variable);
    }
}

/* Of those that are past their limits and not yet replaced, or SV_PCA_NO_INDEX. */
static int32_t most_surprising(const sv_pca_paper *pca) {
    int32_t worst = SV_PCA_NO_INDEX;
    int32_t highest = SV_SCORE_LIMIT;
    for (int32_t i = 0; i < pca->row.base.width; i++) {
        const int32_t score = sv_pca_is_bad(&pca->row.base, i) ? 0 : surprise(pca, i);
        if (score > highest) {
            highest = score;
            worst = i;
        }
    }
    return worst;
}

/* The first row stands in for those before it too. */
static void remember_row(const sv_pca_paper *pca) {
    const bool has_history = *pca->has_history;
    for (int32_t variable = 0; variable < pca->row.base.width; variable++) {
        int32_t *past = history_of(pca, variable);
        const int32_t value = pca->row.repaired[variable];
        for (int32_t i = 0; i < SV_PCA_INPUTS - 1; i++) {
            past[i] = has_history ? past[i + 1] : value;
        }
        past[SV_PCA_INPUTS - 1] = value;
    }
    *pca->has_history = true;
}

static void judge_by_networks(const sv_pca *base, const int32_t *row, sv_pca_result *result) {
    const sv_pca_paper *pca = (const sv_pca_paper *)base;
    sv_pca_standardize(&pca->row, row, result);
    /* Unusable readings, and isolated ones that are still off, are replaced whatever T2 is. */
    for (int32_t i = 0; i < base->width; i++) {
        pca->predictions[i] = *pca->has_history ? predict(pca, i) : pca->row.repaired[i];
        const bool is_isolated = base->variables[i].rows == SV_PCA_PERSISTENCE;
        if (sv_pca_is_bad(base, i) || (is_isolated && surprise(pca, i) > SV_SCORE_LIMIT)) {
            replace(pca, i);
        }
    }
    int32_t worst = most_surprising(pca);
    while (worst != SV_PCA_NO_INDEX && sv_pca_t2(&pca->row) > SV_SCORE_LIMIT) {
        replace(pca, worst);
        worst = most_surprising(pca);
    }
    remember_row(pca);
    if (sv_pca_take_estimates(&pca->row, result)) {
        result->label = SV_PCA_TRANSIENT;
    }
}

void sv_pca_load_paper(sv_loader *loader) {
    sv_pca_paper *state = (sv_pca_paper *)sv_allocate(loader, 1, sizeof *state);
    sv_pca_paper fresh = {.row = {.base = {.judge = judge_by_networks}}};
    sv_pca_load_standardized(&fresh.row, loader);
    const sv_pca_hidden_layer *layer = sv_pca_hidden_layer_load(loader);
    if (loader->status != SV_OK) {
        return;
    }
    const int32_t width = fresh.row.base.width;
    fresh.hidden = layer->neurons;
    fresh.networks = sv_load_words(loader, SV_PCA_NETWORKS_TAG, width * network_words(fresh.hidden),
                                   -SV_PCA_LARGEST_WEIGHT, SV_PCA_LARGEST_WEIGHT);
    fresh.history = (int32_t *)sv_allocate(loader, width * SV_PCA_INPUTS, sizeof(int32_t));
    fresh.has_history = (bool *)sv_allocate(loader, 1, sizeof(bool));
    fresh.predictions = (int32_t *)sv_allocate(loader, width, sizeof(int32_t));
    if (state != NULL) {
        *state = fresh;
    }
}
