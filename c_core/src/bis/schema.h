/* Written by tools/generate from schema/bis.toml. */
#ifndef SENSORVET_BIS_SCHEMA_H
#define SENSORVET_BIS_SCHEMA_H

#include "../loader.h"
#include "sensorvet/bis.h"

/* clang-format off */
/* The features of a default table: the shape of the sweep's high-frequency end. Heights and
 * slopes are in units of the arc's height, and slopes are per octave. */
typedef enum {
    SV_TAIL_HEIGHT = 0,     /* -X at the top frequency */
    SV_TAIL_X_SLOPE = 1,    /* the slope of -X there */
    SV_TAIL_R_SLOPE = 2,    /* the slope of R there */
    SV_TAIL_DISTANCE = 3,   /* octaves from the middle of the arc to the top frequency */
    SV_TAIL_MISFIT = 4,     /* the distance from the fit */
    SV_TAIL_SLOPE_ERROR = 5 /* about the standard error that noise gives the slopes */
} sv_bis_tail;

/* Readings are scaled by a power of two to so many bits, whatever their level. */
#define SV_BIS_LEVEL_BITS 24
/* The fraction bits of base-2 logarithms, and so of octaves, and of alpha. */
#define SV_BIS_LOG_BITS 24
/* Those of a share of |Z|. */
#define SV_BIS_SHARE_BITS 15
/* Those of a feature, of its weight, and of the score that they add up to. */
#define SV_BIS_FEATURE_BITS 20
#define SV_BIS_WEIGHT_BITS 16
#define SV_BIS_SCORE_BITS 14
/* Features are held within +-this. */
#define SV_BIS_FEATURE_LIMIT (INT32_C(1) << 23) /* 8.0 in Q20 */
/* No score's word may reach this, so that a margin fits in 32 bits. */
#define SV_BIS_SCORE_LIMIT (INT32_C(1) << 30)
/* Frequencies are compared as base-2 logarithms. */
#define SV_BIS_OCTAVE (INT32_C(1) << 24) /* 1 in Q24 */
#define SV_BIS_LOG2_OF_TEN INT32_C(55732705) /* 3.321928094887362 in Q24 */
/* Work that need not see every point takes a stride that leaves at most so many. */
#define SV_BIS_SAMPLED_POINTS 64
/* A point within 1/1024 octave of the table's top frequency reaches it. */
#define SV_BIS_AT_TOP (INT32_C(1) << 14) /* 0.0009765625 in Q24 */
/* A sweep that stops within so many octaves of that frequency shows the whole tail. */
#define SV_BIS_LARGEST_SHORTFALL (INT32_C(1) << 21) /* 0.125 in Q24 */
/* The tail's parabolas take what lies within so many octaves of the top. */
#define SV_BIS_TAIL_REACH INT32_C(20971520) /* 1.25 in Q24 */
/* If that is too little for a parabola, they reach at most so many octaves. */
#define SV_BIS_FARTHEST_POINT (INT32_C(1) << 26) /* 4 in Q24 */
/* Open leads read as their own stray capacitance: -X passes this times the largest R. */
#define SV_BIS_OPEN_RATIO 8
/* A load with a flat R is inductive if this times X passes the sweep's level. */
#define SV_BIS_COIL_RATIO 8
/* A reading is clearly capacitive if this times -X passes the level. */
#define SV_BIS_CAPACITIVE_RATIO 64
/* The fewest points that show clipping. A long sweep needs more. */
#define SV_BIS_SHORTEST_RAIL 3
/* The fraction bits of a gain: how far R, X or the power moves for a step of |Z|. */
#define SV_BIS_RAIL_GAIN_BITS 8
/* The power is |Z|^2 / 2^24, so its gain is 2 level / 2^24, which in Q8 is level / 2^this. */
#define SV_BIS_POWER_GAIN_SHIFT 15
/* A method that fits a delay needs 2^-this of the points more. */
#define SV_BIS_FIT_RAIL_SHIFT 4
/* The others need one more from so many points on. */
#define SV_BIS_LONG_SWEEP_POINTS 32
/* They then also need 2^-this of the points more. */
#define SV_BIS_LONG_RAIL_SHIFT 8
/* Readings at a rail lie within 2^-this of the level from it. */
#define SV_BIS_RAIL_FLATNESS_BITS 13
/* Coarser steps between readings count as this, so that a rail's products fit in a word. */
#define SV_BIS_COARSEST_STEP (INT32_C(1) << 21)
/* The curve must leave a rail within its points over this, which is about an octave. */
#define SV_BIS_RAIL_REACH_DIVISOR 12
/* It must leave by this times the run's own spread. A smooth turning point or plateau moves
 * about half as far. */
#define SV_BIS_RAIL_EXIT_RATIO 24
/* The circle fit may put R0 and -Rinf at this times the level. */
#define SV_BIS_CIRCLE_LEVEL_RATIO 16
#define SV_BIS_CIRCLE_LOWEST_ALPHA (INT32_C(1) << 21) /* 0.125 in Q24 */
#define SV_BIS_CIRCLE_HIGHEST_ALPHA INT32_C(25165824) /* 1.5 in Q24 */
/* Its fc may lie so many octaves outside the sweep. */
#define SV_BIS_CIRCLE_FC_REACH INT32_C(100663296) /* 6 in Q24 */
/* Points whose squared correlation is within 2^-this of 1 lie on a line, and fix no plane. */
#define SV_BIS_COLLINEAR_BITS 16

/* The start of a block. All frequencies follow, then all R and then all X. */
#define SV_BIS_BLOCK_HEADER_WORDS 2
typedef struct SV_MAY_ALIAS {
    int32_t frequency_exponent; /* one count is 10^this Hz */
    int32_t impedance_exponent; /* one count is 10^this ohm */
} sv_bis_block_header;

/* The start of a stage. The numbers of its terms' features follow, and then a row for each
 * output. */
#define SV_BIS_STAGE_HEADER_WORDS 2
typedef struct SV_MAY_ALIAS {
    int32_t terms;   /* how many features it weighs */
    int32_t outputs; /* how many scores it has; the upper bound holds for all stages together */
} sv_bis_stage_header;

/* The start of a row. A weight for each term follows, in the format of the bias. */
#define SV_BIS_ROW_HEADER_WORDS 2
typedef struct SV_MAY_ALIAS {
    int32_t target; /* a label's number, or if negative, minus the number of a later stage */
    int32_t bias;   /* Q16: the score if every feature is 0 */
} sv_bis_row_header;

/* They set when a sweep is unknown. */
#define SV_BIS_LIMITS_TAG SV_TAG('L', 'I', 'M', 'S')
#define SV_BIS_LIMITS_WORDS 6
typedef struct SV_MAY_ALIAS {
    int32_t log2_short_ohm; /* Q24: a lower level is a short circuit */
    int32_t log2_open_ohm;  /* Q24: a higher one is an open circuit */
    int32_t dispersion;     /* Q20: the least that R may vary, as a share of the level */
    /* Q20: the most that the curve may double back for each point, as a share of its range */
    int32_t roughness;
    int32_t log2_top_hz;    /* Q24: the table's top frequency; unused by `paper` */
    int32_t misfit;         /* Q20: the greatest of a clean sweep; only for `tail` */
} sv_bis_limits;

static inline const sv_bis_limits *sv_bis_limits_load(sv_loader *loader) {
    const sv_bis_limits *words = (const sv_bis_limits *)sv_load_words(
        loader, SV_BIS_LIMITS_TAG, SV_BIS_LIMITS_WORDS,
        INT32_MIN, INT32_MAX);
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->log2_top_hz, -SV_ONE(30), SV_ONE(30)));
    return words;
}

/* A tree of linear discriminants, which names the types. A table of `fit` may lack it. */
#define SV_BIS_STAGES_TAG SV_TAG('S', 'T', 'G', 'S')

/* The sections of all the methods, for sv_table_expect(). */
#define SV_BIS_TAGS \
    SV_TAG('L', 'I', 'M', 'S'), \
    SV_TAG('S', 'T', 'G', 'S'), \
    SV_TAG('C', 'O', 'L', 'E'), \
    0

typedef enum {
    SV_BIS_METHOD_FIT,   /* what `train` makes: it fits tissue and delay, and grades the sweep */
    SV_BIS_METHOD_PAPER, /* the paper's: errors against a circle fit, in five bands */
    /* the first release's default: the shape of the tail, beside a circle fit */
    SV_BIS_METHOD_TAIL,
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
