/* Written by tools/generate from schema/pca/relations.toml. */
#ifndef SENSORVET_PCA_RELATIONS_SCHEMA_H
#define SENSORVET_PCA_RELATIONS_SCHEMA_H

#include "../schema.h"

/* clang-format off */
/* How a variable's readings are taken. If it is neither REQUIRED nor OPTIONAL, a missing reading
 * is a fault once the variable has had one. */
typedef enum {
    SV_PCA_TRAIT_NONE = 0,           /* none of these */
    SV_PCA_TRAIT_O2 = 1,             /* it comes from the O2 sensor */
    SV_PCA_TRAIT_CO2 = 2,            /* it comes from the CO2 sensor */
    SV_PCA_TRAIT_LEADS = 4,          /* it is named first when its sensor fails */
    SV_PCA_TRAIT_REQUIRED = 8,       /* a missing reading is a fault from the first row on */
    SV_PCA_TRAIT_OPTIONAL = 16,      /* a missing reading is never a fault */
    SV_PCA_TRAIT_ZERO_IS_BLANK = 32, /* zero is no reading, or a clipped one, and no fault */
    SV_PCA_TRAIT_GAS_FLOW = 64,      /* zero or less means a breath with no gas exchange */
    SV_PCA_TRAIT_TRUNCATED = 128,    /* digits may be cut off, so it may be off by a whole step */
    SV_PCA_TRAIT_CONVERTS = 256      /* both its value and its logarithm are used */
} sv_pca_trait;

/* What a formula is, and what it is used for. */
typedef enum {
    SV_PCA_USE_NONE = 0,            /* none of these */
    SV_PCA_USE_O2 = 1,              /* it can show a failure of the O2 sensor */
    SV_PCA_USE_CO2 = 2,             /* it can show a failure of the CO2 sensor */
    SV_PCA_USE_NO_REPAIR = 4,       /* it is too loose to repair a value from */
    SV_PCA_USE_TIE_BREAK = 8,       /* it never alarms, but ranks suspects by the recent rows */
    SV_PCA_USE_LEARNS_SCATTER = 16, /* its limit takes in the scatter of an averaged export */
    SV_PCA_USE_PRODUCT = 32,        /* its sum is a logarithm */
    SV_PCA_USE_RELATION = 64,       /* it comes to zero, or to a learned constant, in a sound row */
    SV_PCA_USE_CONVERTS = 256       /* both its value and its logarithm are used */
} sv_pca_use;

/* The variables that fail together, as a result numbers them. */
typedef enum {
    SV_PCA_O2_SENSOR = 0,
    SV_PCA_CO2_SENSOR = 1
} sv_pca_group;

/* A node has FORMS estimates, and node n's are numbered FORMS * n plus these. */
typedef enum {
    SV_PCA_LINEAR = 0,     /* its value, in counts */
    SV_PCA_LOGARITHMIC = 1 /* the base-2 logarithm of that */
} sv_pca_form;

#define SV_PCA_FORMS 2
#define SV_PCA_MAX_FORMULAS 128
/* Of one formula. */
#define SV_PCA_MAX_TERMS 15
/* No formula's terms begin later. */
#define SV_PCA_LAST_FIRST_TERM INT32_C(2047) /* 2^11 - 1 */
/* A term's weight is its high halfword. */
#define SV_PCA_TERM_WEIGHT_SHIFT 16
/* The fraction bits of a term's weight. */
#define SV_PCA_WEIGHT_BITS 14
/* Those of a logarithm. */
#define SV_PCA_LOG_BITS 16
/* Those of a distance from the training data. */
#define SV_PCA_DISTANCE_BITS 14
#define SV_PCA_VALUE_BITS 24
/* Estimates and their errors saturate here. With weights under 2, a sum stays under 2^30. */
#define SV_PCA_LARGEST (INT32_C(1) << 24) /* 2^VALUE_BITS */
/* The error of an estimate that has no value, and the score of a formula that judges nothing. */
#define SV_PCA_NO_VALUE (-1)
/* A row beyond this distance is not judged. */
#define SV_PCA_FAR (INT32_C(1) << 14) /* 1 in Q14 */
/* 1 / ln 2: from a relative error to the error of a logarithm. */
#define SV_PCA_LOG2_E INT32_C(94548) /* 1.4426950408889634 in Q16 */
/* An error of so many bits, times that, fits in 32. */
#define SV_PCA_SMALL_ERROR_BITS 15
#define SV_PCA_LN_2_BITS 6
/* From the error of a logarithm back to a relative error. */
#define SV_PCA_LN_2 INT32_C(45) /* 0.6931471805599453 in Q6 */
/* A residual counts as at most this, so that a score takes one 32-bit division. */
#define SV_PCA_LARGEST_RESIDUAL INT32_C(8388607) /* 2^(31 - SCORE_BITS) - 1 */
/* A suspect gets 1 more than its relation, and must stay below a missing value. */
#define SV_PCA_HIGHEST_RELATION_SCORE INT32_C(1048574) /* MISSING_SCORE - 2 */
/* The error of an estimate can take a sound relation past its limit, but not to this score. */
#define SV_PCA_CLEARLY_BROKEN INT32_C(512) /* 2 in Q8 */
#define SV_PCA_BROKEN_MISFIT_BITS 20
/* In a misfit, one clearly broken relation outweighs the squared scores of all the others. */
#define SV_PCA_BROKEN_MISFIT (INT32_C(1) << 20) /* 2^(BROKEN_MISFIT_BITS - SCORE_BITS) in Q8 */
/* So many bad values are looked for in one row. */
#define SV_PCA_MAX_FAULTS 4
/* A learned constant is used once it has so many votes. */
#define SV_PCA_FIRM_VOTES 3
/* With so many, a constant or a rounding is kept for good, so that a lasting fault cannot become
 * the norm. */
#define SV_PCA_SETTLED_VOTES 16
/* With so many against it, a rounding step is divided by 10. */
#define SV_PCA_OFF_GRID_VOTES 2
/* Scatter is counted in the relation's own tolerance, up to so many. */
#define SV_PCA_MAX_SCATTER 32
/* The limit that scatter adds is about 2^this times the median error. */
#define SV_PCA_SCATTER_MARGIN_BITS 4
/* A row has a weight of 2^-this in a learned constant. */
#define SV_PCA_CONSTANT_SHIFT 3
/* The same for a row that is rounded much more finely than those before it. */
#define SV_PCA_FINER_ROW_SHIFT 1
/* The same for a relation that breaks ties. */
#define SV_PCA_TREND_SHIFT 2

#define SV_PCA_COLUMN_TAG SV_TAG('C', 'O', 'L', 'S')
#define SV_PCA_COLUMN_WORDS 6
typedef struct SV_MAY_ALIAS {
    int32_t flags;    /* sv_pca_trait bits */
    int32_t step;     /* the coarsest rounding, in counts */
    int32_t low;      /* the lowest training value */
    int32_t high;     /* the highest */
    int32_t reach;    /* how far beyond these the distance is 1 */
    int32_t handicap; /* Q8: in squared scores, what is added to its misfit as a suspect */
} sv_pca_column;

static inline const sv_pca_column *sv_pca_column_load(sv_loader *loader, int32_t count) {
    const sv_pca_column *words = (const sv_pca_column *)sv_load_words(
        loader, SV_PCA_COLUMN_TAG, count * SV_PCA_COLUMN_WORDS,
        INT32_MIN, INT32_MAX);
    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {
        sv_require(loader, sv_within(words[i].flags, 0, 511) &&
            sv_within(words[i].step, 0, 16777215) &&
            sv_within(words[i].low, -SV_ONE(23), 8388607) &&
            sv_within(words[i].high, -SV_ONE(23), 8388607) &&
            sv_within(words[i].reach, 0, 16777215) &&
            sv_within(words[i].handicap, 0, 1023));
    }
    return words;
}

/* The relations come last. The offset, tolerance, freedom and widening are in the unit of the
 * formula's sum. */
#define SV_PCA_FORMULA_TAG SV_TAG('F', 'O', 'R', 'M')
#define SV_PCA_FORMULA_WORDS 9
typedef struct SV_MAY_ALIAS {
    int32_t flags;         /* sv_pca_use bits */
    int32_t first_term;    /* in TERM, from 0 */
    int32_t term_count;    /* its terms lie side by side */
    int32_t offset;        /* added to its terms */
    int32_t tolerance;     /* what it may be off by, apart from rounding */
    int32_t freedom;       /* how far from zero its learned constant may lie; 0 if none */
    int32_t widening;      /* what its limit grows by at a distance of 1 */
    uint32_t variables[2]; /* bit n is set if it depends on variable n */
} sv_pca_formula;

static inline const sv_pca_formula *sv_pca_formula_load(sv_loader *loader, int32_t count) {
    const sv_pca_formula *words = (const sv_pca_formula *)sv_load_words(
        loader, SV_PCA_FORMULA_TAG, count * SV_PCA_FORMULA_WORDS,
        INT32_MIN, INT32_MAX);
    for (int32_t i = 0; i < count && loader->status == SV_OK; i++) {
        sv_require(loader, sv_within(words[i].flags, 0, 511) &&
            sv_within(words[i].first_term, 0, 2047) &&
            sv_within(words[i].term_count, 1, 15) &&
            sv_within(words[i].offset, -SV_ONE(24), 16777215) &&
            sv_within(words[i].tolerance, 0, 16777215) &&
            sv_within(words[i].freedom, 0, 16777215) &&
            sv_within(words[i].widening, 0, 16777215));
    }
    return words;
}

/* Two halfwords for each term: the number of an estimate, and then its Q14 weight. */
#define SV_PCA_TERMS_TAG SV_TAG('T', 'E', 'R', 'M')
/* clang-format on */

#endif
