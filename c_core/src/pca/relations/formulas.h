/* A table of relations is a list of formulas: sums of values, or of their logarithms. Some derive
 * quantities that later ones use. The others are relations, which come to zero in a sound row.
 *
 * The variables and then the formulas are numbered as nodes. Each node has two estimates: its
 * value in counts, and the base-2 logarithm of that in Q16. */
#ifndef SENSORVET_PCA_FORMULAS_H
#define SENSORVET_PCA_FORMULAS_H

#include "../state.h"
#include "schema.h"

/* In place of a variable's number. */
#define SV_PCA_ALL (-1)

typedef struct {
    int32_t value;
    int32_t error; /* the most that rounding can have moved it by, or SV_PCA_NO_VALUE */
} sv_pca_estimate;

typedef struct {
    int32_t step;     /* its rounding in this recording; 0 before its first reading */
    int32_t distance; /* Q14: of its value from the training data; 0 if it has none */
    int32_t votes;    /* readings off the grid of that step, less those on it */
    int32_t breakage; /* as a suspect: how many more relations its estimate leaves clearly broken */
} sv_pca_column_state;

typedef struct {
    /* Of the latest row. */
    int32_t score; /* Q8; SV_PCA_NO_VALUE if the row lacks a variable, or this is no relation */
    int32_t residual;
    int32_t limit;
    /* Learned from the recording. */
    int32_t constant;
    int32_t doubt;    /* how far off the constant may be */
    int32_t previous; /* the last row's difference from the constant */
    int32_t votes;    /* rows that agreed with the constant, less those that did not */
    int32_t scatter;  /* in tolerances */
} sv_pca_relation;

typedef struct {
    sv_pca base;
    int32_t formula_count;
    const sv_pca_column *columns;
    const sv_pca_formula *formulas;
    const sv_word *terms;
    sv_pca_column_state *column_states;
    sv_pca_estimate *estimates;
    sv_pca_relation *relations; /* one for each formula */
} sv_pca_relations;

/* The number of the estimate that a term takes. */
static inline int32_t sv_pca_operand(int32_t term) {
    return (uint16_t)term;
}

/* Q14 */
static inline int32_t sv_pca_weight(int32_t term) {
    return term >> SV_PCA_TERM_WEIGHT_SHIFT;
}

/* A node's two estimates, by sv_pca_form. */
static inline sv_pca_estimate *sv_pca_node(const sv_pca_relations *pca, int32_t node) {
    return pca->estimates + (ptrdiff_t)SV_PCA_FORMS * node;
}

/* Which of a formula's estimates holds its sum. */
static inline sv_pca_form sv_pca_form_of(const sv_pca_formula *formula) {
    return (formula->flags & SV_PCA_USE_PRODUCT) != 0 ? SV_PCA_LOGARITHMIC : SV_PCA_LINEAR;
}

/* Whether a relation's constant is known, so that it can judge a row and estimate a value. */
static inline bool sv_pca_is_firm(const sv_pca_formula *formula, const sv_pca_relation *relation) {
    return formula->freedom == 0 || relation->votes >= SV_PCA_FIRM_VOTES;
}

/* A distance as the result has it. */
static inline int32_t sv_pca_distance_score(int32_t distance) {
    return distance >> (SV_PCA_DISTANCE_BITS - SV_SCORE_BITS);
}

static inline bool sv_pca_depends(const sv_pca_formula *formula, int32_t variable) {
    const uint32_t bit = (uint32_t)variable;
    return sv_has_bit(formula->variables[bit / SV_PCA_MASK_BITS],
                      (int32_t)(bit % SV_PCA_MASK_BITS));
}

/* Gives a variable a value, which saturates at +-SV_FULL_SCALE, or SV_MISSING. */
void sv_pca_set(const sv_pca_relations *pca, int32_t variable, int32_t value);

/* The greatest distance of any variable. */
int32_t sv_pca_farthest(const sv_pca_relations *pca);

/* Works out the formulas that depend on a variable, and scores the relations among them. Their
 * limits widen with `distance`, which is at most SV_PCA_FAR. Returns the relation with the highest
 * score of those that can alarm, or SV_PCA_NO_INDEX. */
int32_t sv_pca_evaluate(const sv_pca_relations *pca, int32_t variable, int32_t distance);

/* The value of a variable that takes away a relation's residual. */
int32_t sv_pca_solve(const sv_pca_relations *pca, int32_t relation, int32_t variable);

/* isolation.c: scores the suspects, gives repaired variables their values, and sets the result's
 * group and second distance. Missing variables come with the highest score. */
void sv_pca_isolate(const sv_pca_relations *pca, const int32_t *row, int32_t distance,
                    sv_pca_result *result);

/* learning.c: learns from the row as it was read. Returns whether any relation could judge it. */
sv_pca_reason sv_pca_learn(const sv_pca_relations *pca, bool is_clean);

#endif
