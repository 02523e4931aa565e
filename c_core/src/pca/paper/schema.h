/* Written by tools/generate from schema/pca/paper.toml. */
#ifndef SENSORVET_PCA_PAPER_SCHEMA_H
#define SENSORVET_PCA_PAPER_SCHEMA_H

#include "../schema.h"

/* clang-format off */
/* A network predicts a variable from so many of its last values. */
#define SV_PCA_INPUTS 10
#define SV_PCA_MAX_HIDDEN 16
/* Inputs are within +-this too, so a neuron's 64-bit sum stays under 2^51. */
#define SV_PCA_LARGEST_WEIGHT (INT32_C(1) << 23)
/* Beyond this sum, a sigmoid is 0 or 1 to its last bit. */
#define SV_PCA_LARGEST_POWER INT32_C(234881024) /* STANDARD_BITS in Q24 */
/* The fraction bits of a sigmoid's denominator. */
#define SV_PCA_SIGMOID_BITS 16

/* The standardized values that a network's outputs of 0 to 1 stand for. */
#define SV_PCA_OUTPUT_RANGE_WORDS 2
typedef struct SV_MAY_ALIAS {
    int32_t lowest; /* Q14 */
    int32_t span;   /* Q14 */
} sv_pca_output_range;

#define SV_PCA_HIDDEN_LAYER_TAG SV_TAG('H', 'I', 'D', 'N')
#define SV_PCA_HIDDEN_LAYER_WORDS 1
typedef struct SV_MAY_ALIAS {
    int32_t neurons; /* H, in each network */
} sv_pca_hidden_layer;

static inline const sv_pca_hidden_layer *sv_pca_hidden_layer_load(sv_loader *loader) {
    const sv_pca_hidden_layer *words = (const sv_pca_hidden_layer *)sv_load_words(
        loader, SV_PCA_HIDDEN_LAYER_TAG, SV_PCA_HIDDEN_LAYER_WORDS,
        INT32_MIN, INT32_MAX);
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->neurons, 1, 16));
    return words;
}

/* For each variable, in Q14 words within +-2^23: its lowest output and their span, H times a
 * bias and 10 weights, and then a bias and H weights. The sigmoid is in base 2. */
#define SV_PCA_NETWORKS_TAG SV_TAG('N', 'E', 'T', 'S')
/* clang-format on */

#endif
