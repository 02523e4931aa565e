/* Written by tools/generate from schema/eit.toml. */
#ifndef SENSORVET_EIT_SCHEMA_H
#define SENSORVET_EIT_SCHEMA_H

#include "../loader.h"
#include "sensorvet/eit.h"

/* clang-format off */
/* The most measurements that a frame may have. */
#define SV_EIT_MAX_WIDTH 1024
/* A stream that repeats a frame this often has stopped. */
#define SV_EIT_IDLE_REPEATS 4
/* A voltage is a reading's counts with so many fraction bits. */
#define SV_EIT_VOLTAGE_BITS 6
/* The fraction bits of a measurement's weight, which is from 0 to 1. */
#define SV_EIT_WEIGHT_BITS 12
/* Those of a change: weight * (voltage - earlier voltage) / baseline. */
#define SV_EIT_CHANGE_BITS 22
/* The baseline is updated once in this many frames. */
#define SV_EIT_BASELINE_PERIOD 8
/* It then moves 2^-this of the way to the frame. */
#define SV_EIT_BASELINE_SHIFT 7
/* But it moves by at most 2^-this of itself, so that a detached electrode does not drag it
 * along. */
#define SV_EIT_SLEW_SHIFT 10
/* It moves in that way from this age, in frames. */
#define SV_EIT_SETTLED_AGE 32
/* A baseline is scaled to this many bits, so that its product with a gain fits in a word. */
#define SV_EIT_SIZE_BITS 18
/* From such a product to a change. */
#define SV_EIT_GAIN_SHIFT INT32_C(7) /* SIZE_BITS - 1 + WEIGHT_BITS - CHANGE_BITS */

/* It gives the ring and its frames. */
#define SV_EIT_SHAPE_TAG SV_TAG('R', 'I', 'N', 'G')
#define SV_EIT_SHAPE_WORDS 4
typedef struct SV_MAY_ALIAS {
    int32_t electrodes; /* N */
    int32_t skip;       /* the electrodes between the two of a drive pair */
    int32_t width;      /* W: the measurements in a frame */
    int32_t share;      /* S: those that involve one electrode; at most W */
} sv_eit_shape;

static inline const sv_eit_shape *sv_eit_shape_load(sv_loader *loader) {
    const sv_eit_shape *words = (const sv_eit_shape *)sv_load_words(
        loader, SV_EIT_SHAPE_TAG, SV_EIT_SHAPE_WORDS,
        0, SV_ONE(10));
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->electrodes, 8, 32) &&
        sv_within(words->share, 1, 128));
    return words;
}

/* W halfwords: each measurement's weight, Q12. */
#define SV_EIT_WEIGHTS_TAG SV_TAG('W', 'G', 'H', 'T')

/* N rows of S halfwords: each electrode's measurements, ascending. */
#define SV_EIT_MEMBERS_TAG SV_TAG('M', 'E', 'M', 'B')

/* W words: the calibration's reference frame, in counts. A table with no calibration lacks it. */
#define SV_EIT_REFERENCE_TAG SV_TAG('R', 'E', 'F', 'R')

/* W halfwords: each measurement's reciprocal, or itself. For `adaptive` and `paper`. */
#define SV_EIT_RECIPROCALS_TAG SV_TAG('T', 'W', 'I', 'N')

/* One matrix B of W columns, such that the precision of the changes is P = I - B'B. For
 * `adaptive` and `fixed_noise`. */
#define SV_EIT_BASIS_TAG SV_TAG('B', 'A', 'S', 'E')

/* For each electrode a matrix L of S columns, such that inv(P[S,S]) = I + L'L. For `adaptive`
 * and `fixed_noise`. */
#define SV_EIT_FACTORS_TAG SV_TAG('L', 'I', 'F', 'T')

/* The sections of all the methods, for sv_table_expect(). */
#define SV_EIT_TAGS \
    SV_TAG('R', 'I', 'N', 'G'), \
    SV_TAG('W', 'G', 'H', 'T'), \
    SV_TAG('M', 'E', 'M', 'B'), \
    SV_TAG('R', 'E', 'F', 'R'), \
    SV_TAG('T', 'W', 'I', 'N'), \
    SV_TAG('B', 'A', 'S', 'E'), \
    SV_TAG('L', 'I', 'F', 'T'), \
    SV_TAG('A', 'D', 'P', 'T'), \
    SV_TAG('B', 'A', 'C', 'K'), \
    SV_TAG('P', 'E', 'E', 'R'), \
    SV_TAG('S', 'W', 'A', 'P'), \
    SV_TAG('D', 'I', 'R', 'S'), \
    SV_TAG('N', 'O', 'I', 'S'), \
    SV_TAG('L', 'I', 'M', 'S'), \
    SV_TAG('U', 'S', 'U', 'L'), \
    SV_TAG('P', 'A', 'I', 'R'), \
    SV_TAG('P', 'R', 'E', 'C'), \
    SV_TAG('S', 'E', 'T', 'S'), \
    SV_TAG('I', 'N', 'V', 'S'), \
    SV_TAG('T', 'U', 'R', 'N'), \
    0

typedef enum {
    /* the paper's: the errors of leaving out each pair of electrodes, and ANOVA */
    SV_EIT_METHOD_PAPER,
    /* what `train` makes: it learns the noise and the subject from the stream */
    SV_EIT_METHOD_ADAPTIVE,
    /* the first release's default, whose noise levels are in the table */
    SV_EIT_METHOD_FIXED_NOISE,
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
