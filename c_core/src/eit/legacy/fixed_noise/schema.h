/* Written by tools/generate from schema/eit/legacy/fixed_noise.toml. */
#ifndef SENSORVET_EIT_LEGACY_FIXED_NOISE_SCHEMA_H
#define SENSORVET_EIT_LEGACY_FIXED_NOISE_SCHEMA_H

#include "../../schema.h"

/* clang-format off */
/* Logarithms are base 2 and Q16, so this is a factor of 2. */
#define SV_EIT_FIXED_OCTAVE (INT32_C(1) << 16)
/* Those in a table are within +-this. */
#define SV_EIT_FIXED_LARGEST_LOG (INT32_C(1) << 22) /* 64 * OCTAVE */
/* A logarithm above any energy's. */
#define SV_EIT_FIXED_INFINITE_LOG (INT32_C(1) << 29)
/* The most times that a search scores the electrodes. */
#define SV_EIT_FIXED_ROUNDS 10
/* A sum of narrow squares is shifted left by at most this, which keeps it within 64 bits. */
#define SV_EIT_FIXED_LONGEST_SHIFT 30
/* An electrode is removed only if one in so many measurements is left to compare it with. */
#define SV_EIT_FIXED_LEAST_LEFT_PARTS 8
/* What is left of a removed electrode goes first, unless it is this far below the next one's
 * energy. */
#define SV_EIT_FIXED_REMAINDER_OCTAVES 2
/* A removed electrode is bad only if over one part in so many of its repair is its alone. */
#define SV_EIT_FIXED_OWN_REPAIR_PARTS 5
/* Repairs lose so many bits before they are added up for that. */
#define SV_EIT_FIXED_REPAIR_SHIFT 3
/* A partner is at least 2^-this of the ring away from each removed electrode. */
#define SV_EIT_FIXED_FAR_SHIFT 2
/* The reference and the noise level move 2^-this of the way to each frame. */
#define SV_EIT_FIXED_FOLLOW_SHIFT 2
/* An electrode's hysteresis moves 2^-this of the way in each frame. */
#define SV_EIT_FIXED_HYSTERESIS_SHIFT 3
/* A first frame this far above the noise level replaces the table's reference. */
#define SV_EIT_FIXED_FOREIGN_OCTAVES 6
/* An electrode has settled if it lies over 2^this times as far from its estimate as it has just
 * moved. */
#define SV_EIT_FIXED_SETTLED_BITS 1
/* Those distances, in counts, lose so many bits before they are added up. */
#define SV_EIT_FIXED_SETTLED_SUM_SHIFT 2

/* Each is a logarithm. */
#define SV_EIT_FIXED_LIMITS_TAG SV_TAG('L', 'I', 'M', 'S')
#define SV_EIT_FIXED_LIMITS_WORDS 9
typedef struct SV_MAY_ALIAS {
    int32_t frame_limit;     /* the score above which an electrode is bad */
    int32_t window_limit;    /* likewise, for an endless window */
    int32_t displaced_limit; /* likewise, against the baseline */
    int32_t displacement;    /* the least mean relative error that is a displacement */
    int32_t quiet;           /* the least noise level */
    int32_t still;           /* likewise, against the baseline */
    int32_t mismatch;        /* the share of a frame's power that counts as noise */
    int32_t crossing;        /* the share of the evidence that names a partner */
    int32_t hysteresis;      /* the factor in favour of an electrode that was bad of late */
} sv_eit_fixed_limits;

static inline const sv_eit_fixed_limits *sv_eit_fixed_limits_load(sv_loader *loader) {
    const sv_eit_fixed_limits *words = (const sv_eit_fixed_limits *)sv_load_words(
        loader, SV_EIT_FIXED_LIMITS_TAG, SV_EIT_FIXED_LIMITS_WORDS,
        -SV_ONE(22), SV_ONE(22));
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->frame_limit, 1, SV_ONE(22)) &&
        sv_within(words->window_limit, 1, SV_ONE(22)));
    return words;
}

/* N logarithms: each electrode's usual energy over the noise level. */
#define SV_EIT_FIXED_USUAL_TAG SV_TAG('U', 'S', 'U', 'L')
/* clang-format on */

#endif
