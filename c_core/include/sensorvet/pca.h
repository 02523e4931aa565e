/* Finds and repairs the bad values in rows of related variables, such as the breaths of a
 * metabolic cart. docs/pca.md describes the methods. */
#ifndef SENSORVET_PCA_H
#define SENSORVET_PCA_H

#include "sensorvet/runner.h"
#include "sensorvet/sensors.h"

SV_BEGIN_DECLS

#define SV_KIND_PCA 5
#define SV_PCA_MAX_VARIABLES 64
/* A variable that is bad in this many rows running is isolated. */
#define SV_PCA_PERSISTENCE 3

typedef enum { SV_PCA_CLEAN, SV_PCA_TRANSIENT, SV_PCA_PERSISTENT } sv_pca_label;

typedef enum { SV_PCA_JUDGED = 0, SV_PCA_FAR_OUT = 1 } sv_pca_reason;

typedef struct {
    int32_t verdict;     /* sv_verdict */
    int32_t reason;      /* sv_pca_reason, when the verdict is unknown */
    int32_t label;       /* sv_pca_label; -1 unknown */
    int32_t worst;       /* the bad variable with the highest score, from 0; -1 if none */
    int32_t group;       /* the table's group of variables that failed together; -1 if none */
    int32_t t2;          /* Hotelling's statistic over its limit, Q8 */
    int32_t t2_repaired; /* the same, once bad values are replaced */
} sv_pca_result;

typedef struct {
    int32_t score; /* Q8: bad above SV_SCORE_LIMIT */
    int32_t value; /* the reading, or for a bad one its estimate */
    int32_t rows;  /* how many running it has been bad, up to SV_PCA_PERSISTENCE */
} sv_pca_variable;

typedef struct sv_pca sv_pca;

/* Validates the table, and lays a fresh detector in `memory`: see sv_runner's `start`. */
SV_MUST_USE sv_status sv_pca_open(sv_pca **pca, const sv_table *table, void *memory, size_t *size);

/* The number of variables. */
size_t sv_pca_width(const sv_pca *pca);

/* Takes one reading of each variable. */
void sv_pca_push(sv_pca *pca, const int32_t *row, sv_pca_result *result);

/* One for each variable, of the latest row. */
const sv_pca_variable *sv_pca_variables(const sv_pca *pca);

extern const sv_runner sv_pca_runner;

SV_END_DECLS
#endif
