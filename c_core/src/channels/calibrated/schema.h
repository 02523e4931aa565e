/* Written by tools/generate from schema/channels/calibrated.toml. */
#ifndef SENSORVET_CHANNELS_CALIBRATED_SCHEMA_H
#define SENSORVET_CHANNELS_CALIBRATED_SCHEMA_H

#include "../schema.h"

/* clang-format off */
/* The search through a band ends once it has removed so many sources. */
#define SV_SOURCES_MOST_REMOVED 8
/* Gains are in units of 2^this, which keeps them within 2^30. */
#define SV_SOURCES_GAIN_SHIFT 3
/* The removed sources account for one that has no more than 2^-this of its gain left. */
#define SV_SOURCES_SPENT_SHIFT 8
/* The fraction bits of the share of a removed row in another. */
#define SV_SOURCES_PROJECTION_BITS 20
/* Logs are within +-this. */
#define SV_SOURCES_LOG_LIMIT (INT32_C(1) << 22) /* 64 in Q16 */

/* For each band and source, a word a channel: the weights that give its residual, within ±2^14. */
#define SV_SOURCES_ROWS_TAG SV_TAG('R', 'O', 'W', 'S')

/* For each source, a word a channel: its gain in that channel, within ±2^14. */
#define SV_SOURCES_DIRECTIONS_TAG SV_TAG('D', 'I', 'R', 'S')

/* Both are logs. */
#define SV_SOURCES_LEVEL_TAG SV_TAG('L', 'E', 'V', 'L')
#define SV_SOURCES_LEVEL_WORDS 2
typedef struct SV_MAY_ALIAS {
    int32_t scale; /* turns the power that the source explains into counts squared */
    int32_t limit; /* the most that it may explain */
} sv_sources_level;

static inline const sv_sources_level *sv_sources_level_load(sv_loader *loader, int32_t count) {
    const sv_sources_level *words = (const sv_sources_level *)sv_load_words(
        loader, SV_SOURCES_LEVEL_TAG, count * SV_SOURCES_LEVEL_WORDS,
        INT32_MIN, INT32_MAX);
    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {
        sv_require(loader, sv_within(words[i].scale, -SV_ONE(22), SV_ONE(22)) &&
            sv_within(words[i].limit, -SV_ONE(22), SV_ONE(22)));
    }
    return words;
}

/* For each band and channel, the log of its usual power, from 0 to 2^22. */
#define SV_SOURCES_POWERS_TAG SV_TAG('P', 'O', 'W', 'R')
/* clang-format on */

#endif
