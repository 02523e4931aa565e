/* Written by tools/generate from schema/pca.toml. */
#ifndef SENSORVET_PCA_SCHEMA_H
#define SENSORVET_PCA_SCHEMA_H

#include "../loader.h"
#include "sensorvet/pca.h"

/* clang-format off */
/* Of a trained table. */
#define SV_PCA_MIN_VARIABLES 2
/* In place of the number of a variable, a group, a relation or a label. */
#define SV_PCA_NO_INDEX (-1)
/* The highest score marks a value that is missing or unusable. No other reaches it. */
#define SV_PCA_MISSING_SCORE (INT32_C(1) << 20) /* HIGHEST_SCORE // SCORE_LIMIT in Q8 */
/* A set of variables has so many in each of its words. */
#define SV_PCA_MASK_BITS 32
/* The fraction bits of what sv_word_log2() gives, and sv_exp2() takes. */
#define SV_PCA_FINE_LOG_BITS 24

/* The sections of all the methods, for sv_table_expect(). */
#define SV_PCA_TAGS \
    SV_TAG('V', 'A', 'R', 'S'), \
    SV_TAG('C', 'O', 'M', 'P'), \
    SV_TAG('R', 'E', 'S', 'D'), \
    SV_TAG('L', 'E', 'A', 'D'), \
    SV_TAG('G', 'R', 'P', 'S'), \
    SV_TAG('H', 'I', 'D', 'N'), \
    SV_TAG('N', 'E', 'T', 'S'), \
    SV_TAG('C', 'O', 'L', 'S'), \
    SV_TAG('F', 'O', 'R', 'M'), \
    SV_TAG('T', 'E', 'R', 'M'), \
    0

typedef enum {
    /* what `train` makes, and `builtin:cpet`: sparse relations among the variables */
    SV_PCA_METHOD_RELATIONS,
    SV_PCA_METHOD_PAPER,     /* the paper's: T², and a network that predicts each variable */
    /* the first release's default: each variable is estimated from all the others */
    SV_PCA_METHOD_LEAVE_OUT,
    SV_PCA_METHOD_NONE
} sv_pca_method_id;

static inline sv_pca_method_id sv_pca_method_of(const sv_table *table) {
    if (table->method == SV_METHOD_DEFAULT &&
        sv_has_section(table, SV_TAG('C', 'O', 'L', 'S'))) {
        return SV_PCA_METHOD_RELATIONS;
    }
    if (table->method == SV_METHOD_PAPER &&
        !sv_has_section(table, SV_TAG('C', 'O', 'L', 'S'))) {
        return SV_PCA_METHOD_PAPER;
    }
    if (table->method == SV_METHOD_DEFAULT) {
        return SV_PCA_METHOD_LEAVE_OUT;
    }
    return SV_PCA_METHOD_NONE;
}
/* clang-format on */

#endif
