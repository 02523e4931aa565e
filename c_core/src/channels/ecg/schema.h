/* Written by tools/generate from schema/channels/ecg.toml. */
#ifndef SENSORVET_CHANNELS_ECG_SCHEMA_H
#define SENSORVET_CHANNELS_ECG_SCHEMA_H

#include "../schema.h"

/* clang-format off */
/* The rows of levels among the features. A level is a base-2 logarithm. */
typedef enum {
    SV_ECG_QRS_POWER = 0,      /* the diagonal of the QRS band's covariance */
    /* that of its inverse: one over the power that no other lead explains */
    SV_ECG_QRS_PRECISION = 1,
    SV_ECG_WIDE_POWER = 2,     /* the diagonal of the wide band's covariance */
    SV_ECG_WIDE_PRECISION = 3, /* that of its inverse */
    SV_ECG_QRS_MAGNITUDE = 4,  /* the mean magnitude in the QRS band */
    SV_ECG_WIDE_MAGNITUDE = 5, /* that in the wide band */
    SV_ECG_SWING = 6           /* the range of the readings */
} sv_ecg_level;

#define SV_ECG_LEAD_COUNT 12
/* These come first, and the chest leads follow. */
#define SV_ECG_LIMB_LEAD_COUNT 6
#define SV_ECG_LIMB_COUNT 3
#define SV_ECG_EVERY_LEAD_MASK INT32_C(4095) /* 2^LEAD_COUNT - 1 */
/* Ways to derive a limb lead from two others. */
#define SV_ECG_DERIVATION_COUNT 18
#define SV_ECG_DERIVATION_HALFWORDS 3
/* The columns of a row of levels: the leads, the limb electrodes, and the mean over the chest
 * leads. */
#define SV_ECG_FIRST_LIMB INT32_C(12) /* LEAD_COUNT */
#define SV_ECG_CHEST_MEAN INT32_C(15) /* FIRST_LIMB + LIMB_COUNT */
#define SV_ECG_COLUMNS INT32_C(16) /* CHEST_MEAN + 1 */
#define SV_ECG_PAIR_COUNT INT32_C(66) /* LEAD_COUNT * (LEAD_COUNT - 1) // 2 */
/* The levels are followed by the correlations of the QRS band's covariance, then of its inverse. */
#define SV_ECG_FIRST_CORRELATION INT32_C(112) /* (SWING + 1) * COLUMNS */
#define SV_ECG_FIRST_PARTIAL INT32_C(178) /* FIRST_CORRELATION + PAIR_COUNT */
#define SV_ECG_FEATURES INT32_C(244) /* FIRST_PARTIAL + PAIR_COUNT */
/* The steps that the C takes for one band's features, and for all. A table's delay allows for
 * them. */
#define SV_ECG_BAND_STEPS INT32_C(41) /* 2 + 3 * LEAD_COUNT + LIMB_COUNT */
#define SV_ECG_FEATURE_STEPS INT32_C(83) /* BAND_COUNT * BAND_STEPS + 1 */
/* The fraction bits of a level, a correlation, either times its weight, and a rule's bias. */
#define SV_ECG_LEVEL_BITS 9
#define SV_ECG_CORRELATION_BITS 12
#define SV_ECG_TERM_BITS 21
#define SV_ECG_BIAS_BITS 13
/* A covariance is inverted as if its entries had so many fraction bits. */
#define SV_ECG_MATRIX_BITS 18
/* In counts squared it has so many, and its inverse has PRECISION_BITS. */
#define SV_ECG_POWER_BITS 3
#define SV_ECG_PRECISION_BITS INT32_C(33) /* 2 * MATRIX_BITS - POWER_BITS */
/* Its entries saturate here. */
#define SV_ECG_POWER_LIMIT (INT32_C(1) << 30)
/* The fraction bits of the weights that derive a lead. */
#define SV_ECG_DERIVED_BITS 12
/* Limb leads are sums of each other, so the covariance has no inverse until each lead's power
 * gains 2^-this of itself, and NOISE_FLOOR. */
#define SV_ECG_RIDGE_SHIFT 8
/* In counts squared: noise of 5 uV. */
#define SV_ECG_NOISE_FLOOR INT32_C(200) /* 25 in Q3 */
/* A rule's sum saturates here. */
#define SV_ECG_MARGIN_LIMIT (INT32_C(1) << 20) /* 128 in Q13 */
/* A run is flat only if it is longer than so many of the usual pause between beats. */
#define SV_ECG_PAUSE_MARGIN 4
/* A pause may fill a whole window if that is 2^-this of the longest pause, or less. */
#define SV_ECG_BRIEF_PAUSE_SHIFT 2
/* In a rule's needs: where the leads begin that must be usable as recorded. */
#define SV_ECG_RECORDED_SHIFT INT32_C(12) /* LEAD_COUNT */
/* In a rule's needs: a lead must be bad already. */
#define SV_ECG_AFTER_FAULT (INT32_C(1) << 24) /* 2^(2 * LEAD_COUNT) */
/* In a rule's targets: where the limb electrodes begin. */
#define SV_ECG_LIMBS_SHIFT INT32_C(12) /* LEAD_COUNT */

/* It counts the rules, and says what is flat and how a window is graded. */
#define SV_ECG_SETTINGS_TAG SV_TAG('E', 'C', 'G', 'P')
#define SV_ECG_SETTINGS_WORDS 6
typedef struct SV_MAY_ALIAS {
    int32_t rule_count;    /* the records in `RULE` */
    int32_t term_pairs;    /* half the number of the rules' terms, rounded up */
    uint32_t tests;        /* the bits of all the tests that the rules run */
    int32_t longest_pause; /* in samples: a longer run is flat, however quiet the baseline */
    int32_t point_score;   /* Q8: a lead past this score counts a point, and two past twice this */
    int32_t too_many;      /* so many points, with twelve leads, make a window unacceptable */
} sv_ecg_settings;

static inline const sv_ecg_settings *sv_ecg_settings_load(sv_loader *loader) {
    const sv_ecg_settings *words = (const sv_ecg_settings *)sv_load_words(
        loader, SV_ECG_SETTINGS_TAG, SV_ECG_SETTINGS_WORDS,
        0, SV_ONE(24));
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->rule_count, 0, SV_ONE(24)));
    return words;
}

/* It has the geometry of the leads. */
#define SV_ECG_GAINS_TAG SV_TAG('D', 'I', 'R', 'S')
#define SV_ECG_GAINS_WORDS 72
typedef struct SV_MAY_ALIAS {
    int32_t limbs[36];   /* Q14: for each of RA, LA and LL, its gain in each lead */
    int32_t derived[36]; /* Q12: for each entry of `DERV`, the weights of its two leads */
} sv_ecg_gains;

static inline const sv_ecg_gains *sv_ecg_gains_load(sv_loader *loader) {
    const sv_ecg_gains *words = (const sv_ecg_gains *)sv_load_words(
        loader, SV_ECG_GAINS_TAG, SV_ECG_GAINS_WORDS,
        -SV_ONE(14), SV_ONE(14));
    return words;
}

/* 18 times three halfwords, in order of use: a limb lead, and two that it is a weighted sum of. */
#define SV_ECG_DERIVATIONS_TAG SV_TAG('D', 'E', 'R', 'V')

/* A rule is a weighted sum of features, which runs if the leads allow it. */
#define SV_ECG_RULE_TAG SV_TAG('R', 'U', 'L', 'E')
#define SV_ECG_RULE_WORDS 7
typedef struct SV_MAY_ALIAS {
    /* bits 0 to 11: leads that must be usable, as recorded or derived; 12 to 23: usable as
     * recorded; 24: a lead must be bad already */
    uint32_t needs;
    uint32_t unless;  /* it is skipped if one of these tests has run */
    uint32_t test;    /* the bit of its own test, or 0 */
    /* sv_channels_label; `swapped` makes it an exchange, for which no bad lead is usable */
    int32_t label;
    /* the leads that it blames, and from bit 12 the limbs; for an exchange, the two electrodes */
    uint32_t targets;
    int32_t bias;     /* Q13: added to its terms */
    int32_t terms;    /* how many of the next entries of `FEAT` and `WGHT` are its own */
} sv_ecg_rule;

static inline const sv_ecg_rule *sv_ecg_rule_load(sv_loader *loader, int32_t count) {
    const sv_ecg_rule *words = (const sv_ecg_rule *)sv_load_words(
        loader, SV_ECG_RULE_TAG, count * SV_ECG_RULE_WORDS,
        -SV_ONE(28), SV_ONE(28));
    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {
        sv_require(loader, sv_within(words[i].label, 0, 7) &&
            sv_within(words[i].terms, 0, 128));
    }
    return words;
}

/* A halfword for each term, rule after rule: the place of its feature. */
#define SV_ECG_TERM_FEATURES_TAG SV_TAG('F', 'E', 'A', 'T')

/* A halfword for each term: its weight. */
#define SV_ECG_TERM_WEIGHTS_TAG SV_TAG('W', 'G', 'H', 'T')
/* clang-format on */

#endif
