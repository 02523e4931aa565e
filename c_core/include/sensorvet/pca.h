/* Finds and repairs the bad values in rows of related variables, such as the breaths of a
 * metabolic cart. docs/pca.md describes the methods, and docs/pca-table.md their arithmetic. */
#ifndef SENSORVET_PCA_H
#define SENSORVET_PCA_H

#include "sensorvet/runner.h"
#include "sensorvet/sensors.h"

SV_BEGIN_DECLS

/* Generated from schema/pca.toml: KIND MAX_VARIABLES PERSISTENCE label reason result variable */
/* clang-format off */
#define SV_KIND_PCA 5
#define SV_PCA_MAX_VARIABLES 64
/* A variable that is bad in this many rows running is isolated. */
#define SV_PCA_PERSISTENCE 3

typedef enum {
    SV_PCA_CLEAN = 0,          /* the row is sound */
    SV_PCA_TRANSIENT = 1,      /* a value is bad or missing */
    SV_PCA_PERSISTENT = 2,     /* one has been so for SV_PCA_PERSISTENCE rows */
    SV_PCA_NO_GAS_EXCHANGE = 3 /* a cart's VO2, VCO2 or VE is zero or less */
} sv_pca_label;

typedef enum {
    SV_PCA_JUDGED = 0,     /* the verdict is not unknown */
    SV_PCA_FAR_OUT = 1,    /* the row lies too far outside the training data */
    SV_PCA_LEARNING = 2,   /* each relation that applies is still learning its constant */
    SV_PCA_NO_RELATION = 3 /* each relation lacks one of its variables */
} sv_pca_reason;

typedef struct {
    int32_t verdict;      /* sv_verdict */
    int32_t reason;       /* sv_pca_reason, when the verdict is unknown */
    int32_t label;        /* sv_pca_label; -1 unknown */
    int32_t worst;        /* the bad variable with the highest score, from 0; -1 if none */
    /* the table's group of variables that failed together; -1 if none. In a table of relations,
     * 0 is the O2 sensor's and 1 the CO2 sensor's */
    int32_t group;
    /* Q8: how far the row lies from the training data, with the limit at 256. It is Hotelling's
     * statistic or, in a table of relations, the distance of the farthest variable */
    int32_t t2;
    int32_t t2_repaired;  /* Q8: the same, with estimates in place of the bad values */
    /* Q8: the row's largest error over its limit. Above SV_SCORE_LIMIT, a value is bad */
    int32_t score;
    int32_t relation;     /* the relation with the highest score, from 0; -1 if there is none */
    /* bit n % 32 of word n / 32 is set if variable n's `value` is an estimate */
    uint32_t repaired[2];
} sv_pca_result;

typedef struct {
    int32_t score; /* Q8: bad above SV_SCORE_LIMIT */
    int32_t value; /* in counts: the reading or, if it was repaired, its estimate */
    int32_t rows;  /* how many running it has been bad, up to SV_PCA_PERSISTENCE */
} sv_pca_variable;
/* clang-format on */
/* End of generated text. */

typedef struct sv_pca sv_pca;

/* Validates a table and sets up a detector, which `*pca` then points at.
 *
 * `table` is an open table, whose bytes must stay in place while the detector is in use. `memory`
 * is 8-byte aligned, and holds all the detector's state. `*size` is its length in bytes, and is set
 * to the length that is needed, also when that is too much.
 *
 * Returns SV_OK, or
 *   SV_ERR_MEMORY       if `memory` is too small;
 *   SV_ERR_ALIGNMENT    if it is not aligned;
 *   SV_ERR_UNSUPPORTED  for another kind of table, a newer one, or a method that was left out with
 *                       SV_NO_PCA_RELATIONS, SV_NO_PCA_LEAVE_OUT or SV_NO_PCA_PAPER;
 *   SV_ERR_MALFORMED    if a section has a wrong size, index or value;
 *   SV_ERR_OVERFLOW     if a matrix could overflow a sum. */
SV_MUST_USE sv_status sv_pca_open(sv_pca **pca, const sv_table *table, void *memory, size_t *size);

/* The number of variables in a row. sv_table_sensor() gives their names. */
size_t sv_pca_width(const sv_pca *pca);

/* Judges one row, and writes `result`. Returns true, as every row has a result.
 *
 * `row` has one reading of each variable, in counts: the value times the power of ten that
 * `sensorvet info` gives for it, within +-SV_FULL_SCALE. Pass SV_MISSING for a reading that was not
 * taken, or a column that the instrument does not have. */
bool sv_pca_update(sv_pca *pca, const int32_t *row, sv_pca_result *result);

/* The same, with nothing returned. */
void sv_pca_push(sv_pca *pca, const int32_t *row, sv_pca_result *result);

/* One for each variable, of the latest row. The next row overwrites them. */
const sv_pca_variable *sv_pca_variables(const sv_pca *pca);

/* Forgets all rows, and the constants that were learned from them. Call it for a new subject. */
void sv_pca_reset(sv_pca *pca);

extern const sv_runner sv_pca_runner;

SV_END_DECLS
#endif
