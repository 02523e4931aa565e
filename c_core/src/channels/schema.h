/* Written by tools/generate from schema/channels.toml. */
#ifndef SENSORVET_CHANNELS_SCHEMA_H
#define SENSORVET_CHANNELS_SCHEMA_H

#include "../loader.h"
#include "sensorvet/channels.h"

/* clang-format off */
/* it marks a method */
#define SV_CHANNELS_ROWS_TAG SV_TAG('R', 'O', 'W', 'S')

/* it marks a method */
#define SV_CHANNELS_ECG_TAG SV_TAG('E', 'C', 'G', 'P')

/* The sections of all the methods, for sv_table_expect(). */
#define SV_CHANNELS_TAGS \
    SV_TAG('R', 'O', 'W', 'S'), \
    SV_TAG('E', 'C', 'G', 'P'), \
    0

typedef enum {
    SV_CHANNELS_METHOD_PAPER,      /* the paper's */
    SV_CHANNELS_METHOD_CALIBRATED, /* what `train` makes from a calibration */
    SV_CHANNELS_METHOD_ECG,        /* rules for any ECG */
    SV_CHANNELS_METHOD_SCREEN,     /* only each channel's own limits */
    SV_CHANNELS_METHOD_NONE
} sv_channels_method_id;

static inline sv_channels_method_id sv_channels_method_of(const sv_table *table) {
    if (table->method == SV_METHOD_PAPER) {
        return SV_CHANNELS_METHOD_PAPER;
    }
    if (sv_has_section(table, SV_TAG('R', 'O', 'W', 'S'))) {
        return SV_CHANNELS_METHOD_CALIBRATED;
    }
    if (sv_has_section(table, SV_TAG('E', 'C', 'G', 'P'))) {
        return SV_CHANNELS_METHOD_ECG;
    }
    return SV_CHANNELS_METHOD_SCREEN;
}
/* clang-format on */

#endif
