/* Written by tools/generate from schema/bis.toml. */
#ifndef SENSORVET_BIS_SCHEMA_H
#define SENSORVET_BIS_SCHEMA_H

#include "../loader.h"
#include "sensorvet/bis.h"

/* clang-format off */
/* it marks a method */
#define SV_BIS_TOLERANCES_TAG SV_TAG('C', 'O', 'L', 'E')

/* The sections of all the methods, for sv_table_expect(). */
#define SV_BIS_TAGS \
    SV_TAG('C', 'O', 'L', 'E'), \
    0

typedef enum {
    SV_BIS_METHOD_FIT,   /* what `train` makes */
    SV_BIS_METHOD_PAPER, /* the paper's */
    SV_BIS_METHOD_TAIL,  /* the first release's default */
    SV_BIS_METHOD_NONE
} sv_bis_method_id;

static inline sv_bis_method_id sv_bis_method_of(const sv_table *table) {
    if (table->method == SV_METHOD_DEFAULT &&
        sv_has_section(table, SV_TAG('C', 'O', 'L', 'E'))) {
        return SV_BIS_METHOD_FIT;
    }
    if (table->method == SV_METHOD_PAPER &&
        !sv_has_section(table, SV_TAG('C', 'O', 'L', 'E'))) {
        return SV_BIS_METHOD_PAPER;
    }
    if (table->method == SV_METHOD_DEFAULT) {
        return SV_BIS_METHOD_TAIL;
    }
    return SV_BIS_METHOD_NONE;
}
/* clang-format on */

#endif
