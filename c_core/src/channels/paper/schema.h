/* Written by tools/generate from schema/channels/paper.toml. */
#ifndef SENSORVET_CHANNELS_PAPER_SCHEMA_H
#define SENSORVET_CHANNELS_PAPER_SCHEMA_H

#include "../schema.h"

/* clang-format off */
/* The fraction bits of an error over its usual level. */
#define SV_PAIRS_ERROR_BITS 16

/* For each channel and each one left out, a word a channel: the weights that give its error,
 * within ±2^14. */
#define SV_PAIRS_ROWS_TAG SV_TAG('R', 'O', 'W', 'S')

/* For each such pair, its usual error: 1 or more. */
#define SV_PAIRS_LEVELS_TAG SV_TAG('L', 'E', 'V', 'L')

/* It has the critical values of the analysis of variance. */
#define SV_PAIRS_CRITICAL_TAG SV_TAG('C', 'R', 'I', 'T')
#define SV_PAIRS_CRITICAL_WORDS 2
typedef struct SV_MAY_ALIAS {
    int32_t f; /* Q8: of the F test */
    int32_t t; /* Q8: of the least significant difference */
} sv_pairs_critical;

static inline const sv_pairs_critical *sv_pairs_critical_load(sv_loader *loader) {
    const sv_pairs_critical *words = (const sv_pairs_critical *)sv_load_words(
        loader, SV_PAIRS_CRITICAL_TAG, SV_PAIRS_CRITICAL_WORDS,
        INT32_MIN, INT32_MAX);
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->f, 0, SV_ONE(16)) &&
        sv_within(words->t, 0, SV_ONE(16)));
    return words;
}
/* clang-format on */

#endif
