/* Written by tools/generate from schema/eit.toml. */
#ifndef SENSORVET_EIT_SCHEMA_H
#define SENSORVET_EIT_SCHEMA_H

#include "../loader.h"
#include "sensorvet/eit.h"

/* clang-format off */
/* it marks a method */
#define SV_EIT_SETTINGS_TAG SV_TAG('A', 'D', 'P', 'T')

/* The sections of all the methods, for sv_table_expect(). */
#define SV_EIT_TAGS \
    SV_TAG('A', 'D', 'P', 'T'), \
    0

typedef enum {
    SV_EIT_METHOD_PAPER,       /* the paper's */
    SV_EIT_METHOD_ADAPTIVE,    /* what `train` makes */
    SV_EIT_METHOD_FIXED_NOISE, /* the first release's default */
    SV_EIT_METHOD_NONE
} sv_eit_method_id;

static inline sv_eit_method_id sv_eit_method_of(const sv_table *table) {
    if (table->method == SV_METHOD_PAPER) {
        return SV_EIT_METHOD_PAPER;
    }
    if (sv_has_section(table, SV_TAG('A', 'D', 'P', 'T'))) {
        return SV_EIT_METHOD_ADAPTIVE;
    }
    return SV_EIT_METHOD_FIXED_NOISE;
}
/* clang-format on */

#endif
