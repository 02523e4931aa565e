/* Written by tools/generate from schema/pca.toml. */
#ifndef SENSORVET_PCA_SCHEMA_H
#define SENSORVET_PCA_SCHEMA_H

#include "../loader.h"
#include "sensorvet/pca.h"

/* clang-format off */
/* it marks a method */
#define SV_PCA_COLUMN_TAG SV_TAG('C', 'O', 'L', 'S')

/* The sections of all the methods, for sv_table_expect(). */
#define SV_PCA_TAGS \
    SV_TAG('C', 'O', 'L', 'S'), \
    0

typedef enum {
    SV_PCA_METHOD_RELATIONS, /* what `train` makes */
    SV_PCA_METHOD_PAPER,     /* the paper's */
    SV_PCA_METHOD_LEAVE_OUT, /* the first release's default */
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
