/* Written by tools/generate from schema/eit/paper.toml. */
#ifndef SENSORVET_EIT_PAPER_SCHEMA_H
#define SENSORVET_EIT_PAPER_SCHEMA_H

#include "../schema.h"

/* clang-format off */
/* Squares of changes lose so many bits before they are added up. */
#define SV_EIT_PAPER_ERROR_SHIFT 8
/* A sum of narrow squares is shifted left by at most this, which keeps it within 64 bits. */
#define SV_EIT_PAPER_LONGEST_SHIFT 28
/* A sum over a window saturates at 2^this. */
#define SV_EIT_PAPER_ERROR_SUM_BITS 61

/* They are the limits of the significance tests. */
#define SV_EIT_PAPER_LIMITS_TAG SV_TAG('L', 'I', 'M', 'S')
#define SV_EIT_PAPER_LIMITS_WORDS 2
typedef struct SV_MAY_ALIAS {
    int32_t critical_values[2]; /* Q8: of F, and then of t */
} sv_eit_paper_limits;

static inline const sv_eit_paper_limits *sv_eit_paper_limits_load(sv_loader *loader) {
    const sv_eit_paper_limits *words = (const sv_eit_paper_limits *)sv_load_words(
        loader, SV_EIT_PAPER_LIMITS_TAG, SV_EIT_PAPER_LIMITS_WORDS,
        INT32_MIN, INT32_MAX);
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->critical_values[0], 0, SV_ONE(16)) &&
        sv_within(words->critical_values[1], 0, SV_ONE(16)));
    return words;
}

/* A pair's set lists the measurements of its first electrode alone, then of both, then of its
 * second alone. */
#define SV_EIT_PAPER_PAIR_TAG SV_TAG('P', 'A', 'I', 'R')
#define SV_EIT_PAPER_PAIR_WORDS 5
typedef struct SV_MAY_ALIAS {
    int32_t first;        /* the lower electrode */
    int32_t second;       /* the higher one */
    int32_t first_end;    /* where the first's own measurements end in the set */
    int32_t second_start; /* where the second's own begin */
    int32_t set_size;     /* where they end */
} sv_eit_paper_pair;

static inline const sv_eit_paper_pair *sv_eit_paper_pair_load(sv_loader *loader, int32_t count) {
    const sv_eit_paper_pair *words = (const sv_eit_paper_pair *)sv_load_words(
        loader, SV_EIT_PAPER_PAIR_TAG, count * SV_EIT_PAPER_PAIR_WORDS,
        0, SV_ONE(10));
    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {
        sv_require(loader, sv_within(words[i].first, 0, 31) &&
            sv_within(words[i].second, 0, 31));
    }
    return words;
}

/* One matrix: the precision P of a half frame's changes. */
#define SV_EIT_PAPER_PRECISION_TAG SV_TAG('P', 'R', 'E', 'C')

/* For each pair, in halfwords padded to the longest: its set S, as places in a half frame. */
#define SV_EIT_PAPER_SETS_TAG SV_TAG('S', 'E', 'T', 'S')

/* For each pair, padded likewise: the matrix inv(P[S,S]). */
#define SV_EIT_PAPER_INVERSES_TAG SV_TAG('I', 'N', 'V', 'S')

/* Halfwords: each place in a half frame, one electrode further round. If it is there, one pair
 * stands for all at its distance. */
#define SV_EIT_PAPER_ROTATION_TAG SV_TAG('T', 'U', 'R', 'N')
/* clang-format on */

#endif
