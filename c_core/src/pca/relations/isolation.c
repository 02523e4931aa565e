/* Fault isolation by reconstruction. Each variable of the most broken relation is in turn solved
 * from it, and the one that leaves the other relations most whole is the suspect. */
#include "formulas.h"

/* The breakage of a variable that is no suspect. */
#define NOT_TRIED INT32_MAX

typedef struct {
    int32_t variable;
    int32_t estimate;
} suspect;

/* Returns the most broken of the variable's relations. */
static int32_t try_value(const sv_pca_relations *pca, int32_t variable, int32_t value,
                         int32_t distance) {
    sv_pca_set(pca, variable, value);
    return sv_pca_evaluate(pca, variable, distance);
}

/* Q8: the sum of the squared scores of a variable's relations. One that is clearly broken counts
 * as SV_PCA_BROKEN_MISFIT, and so does a value that is too far from the training data. */
static int32_t misfit(const sv_pca_relations *pca, int32_t variable) {
    const sv_pca_formula *formula = pca->formulas;
    int32_t sum = pca->column_states[variable].distance > SV_PCA_FAR ? SV_PCA_BROKEN_MISFIT : 0;
    for (int32_t i = 0; i < pca->formula_count; i++, formula++) {
        int32_t score = pca->relations[i].score;
        if (score <= 0 || !sv_pca_depends(formula, variable)) {
            continue;
        }
        if ((formula->flags & SV_PCA_USE_TIE_BREAK) != 0) {
            score = sv_min(score, SV_SCORE_LIMIT);
        }
        sum +=
            score >= SV_PCA_CLEARLY_BROKEN ? SV_PCA_BROKEN_MISFIT : score * score >> SV_SCORE_BITS;
    }
    return sum;
}

static bool can_repair(const sv_pca_relations *pca, int32_t relation) {
    const sv_pca_formula *formula = pca->formulas + relation;
    return (formula->flags & SV_PCA_USE_NO_REPAIR) == 0 &&
           sv_pca_is_firm(formula, pca->relations + relation);
}

/* Tries the estimate of each of a relation's variables in place of its reading, and sets each
 * `breakage`. Returns the one that lowers its misfit most; SV_PCA_NO_INDEX if none has a reading.
 */
static suspect best_suspect(const sv_pca_relations *pca, int32_t relation, int32_t distance) {
    suspect best = {SV_PCA_NO_INDEX, 0};
    int32_t least = INT32_MAX;
    for (int32_t i = 0; i < pca->base.width; i++) {
        const sv_pca_estimate reading = sv_pca_node(pca, i)[SV_PCA_LINEAR];
        pca->column_states[i].breakage = NOT_TRIED;
        if (!sv_pca_depends(pca->formulas + relation, i) || reading.error < 0) {
            continue;
        }
        const int32_t estimate = sv_pca_solve(pca, relation, i);
        const int32_t before = misfit(pca, i);
        try_value(pca, i, estimate, distance);
        const int32_t change = misfit(pca, i) - before + pca->columns[i].handicap;
        try_value(pca, i, reading.value, distance);
        pca->column_states[i].breakage =
            (change + SV_PCA_BROKEN_MISFIT / 2) >> SV_PCA_BROKEN_MISFIT_BITS;
        if (change < least) {
            least = change;
            best = (suspect){i, estimate};
        }
    }
    return best;
}

/* Ranks a variable just above `score`, unless it is higher already. */
static void blame(const sv_pca_relations *pca, int32_t variable, int32_t score) {
    sv_pca_variable *blamed = pca->base.variables + variable;
    blamed->score = sv_max(blamed->score, score + 1);
}

/* Replaces the variable that best explains a broken relation, and blames it and any that explain
 * as much. False if none explains it. */
static bool explain(const sv_pca_relations *pca, int32_t relation, int32_t distance) {
    const int32_t score = pca->relations[relation].score;
    const suspect best = best_suspect(pca, relation, distance);
    if (best.variable == SV_PCA_NO_INDEX) {
        return false;
    }
    /* If this relation is clearly broken, fewer must be so afterwards; otherwise no more. */
    const int32_t breakage = pca->column_states[best.variable].breakage;
    const bool helps = score >= SV_PCA_CLEARLY_BROKEN ? breakage < 0 : breakage <= 0;
    if (!helps) {
        return false;
    }
    blame(pca, best.variable, score);
    bool has_rival = false;
    for (int32_t i = 0; i < pca->base.width; i++) {
        if (i != best.variable && pca->column_states[i].breakage == breakage) {
            blame(pca, i, SV_SCORE_LIMIT);
            has_rival = true;
        }
    }
    if (!has_rival && score > SV_PCA_CLEARLY_BROKEN && can_repair(pca, relation)) {
        pca->base.variables[best.variable].value = best.estimate;
    }
    try_value(pca, best.variable, best.estimate, distance);
    return true;
}

/* Starts from the most broken relation. Returns one that no one variable explains, or
 * SV_PCA_NO_INDEX. */
static int32_t explain_all(const sv_pca_relations *pca, int32_t worst, int32_t distance) {
    int32_t limit = SV_SCORE_LIMIT;
    for (int32_t faults = 0; worst != SV_PCA_NO_INDEX && pca->relations[worst].score > limit;
         faults++) {
        if (faults == SV_PCA_MAX_FAULTS || !explain(pca, worst, distance)) {
            return worst;
        }
        worst = sv_pca_evaluate(pca, SV_PCA_ALL, distance);
        /* The row holds an estimate from here on, which has an error of its own. */
        limit = SV_PCA_CLEARLY_BROKEN;
    }
    return SV_PCA_NO_INDEX;
}

/* The sv_pca_group of a gas sensor that has failed, or SV_PCA_NO_INDEX. A relation that spans both
 * sensors shows that one has, and those that have only one of them tell which. */
static int32_t failed_sensor(const sv_pca_relations *pca) {
    const int32_t both = SV_PCA_USE_O2 | SV_PCA_USE_CO2;
    bool has_failed = false;
    int32_t o2_scores = 0;
    int32_t co2_scores = 0;
    for (int32_t i = 0; i < pca->formula_count; i++) {
        const int32_t sensors = pca->formulas[i].flags & both;
        const int32_t score = pca->relations[i].score;
        if (sensors == SV_PCA_USE_O2) {
            o2_scores += score;
        } else if (sensors == SV_PCA_USE_CO2) {
            co2_scores += score;
        } else if (sensors == both && score > SV_SCORE_LIMIT) {
            has_failed = true;
        }
    }
    if (!has_failed) {
        return SV_PCA_NO_INDEX;
    }
    return co2_scores > o2_scores ? SV_PCA_CO2_SENSOR : SV_PCA_O2_SENSOR;
}

static bool is_missing(const sv_pca_relations *pca, int32_t variable) {
    return pca->base.variables[variable].score == SV_PCA_MISSING_SCORE;
}

/* The relation that a wild guess breaks most is the one that pins the value best. */
static void fill_in(const sv_pca_relations *pca, int32_t variable, int32_t distance) {
    const sv_pca_column *column = pca->columns + variable;
    const int32_t worst = try_value(pca, variable, column->high + column->reach, distance);
    int32_t value = SV_MISSING;
    if (worst != SV_PCA_NO_INDEX && can_repair(pca, worst)) {
        value = sv_pca_solve(pca, worst, variable);
        pca->base.variables[variable].value = value;
    }
    try_value(pca, variable, value, distance);
}

/* Missing values stay bad. */
static void clear_suspects(const sv_pca_relations *pca) {
    for (int32_t i = 0; i < pca->base.width; i++) {
        if (!is_missing(pca, i)) {
            pca->base.variables[i].score = 0;
        }
    }
}

/* Its leading variable gets the row's score. */
static void blame_sensor(const sv_pca_relations *pca, int32_t sensor, int32_t score) {
    const int32_t trait = sensor == SV_PCA_O2_SENSOR ? SV_PCA_TRAIT_O2 : SV_PCA_TRAIT_CO2;
    for (int32_t i = 0; i < pca->base.width; i++) {
        const int32_t flags = pca->columns[i].flags;
        if ((flags & trait) != 0) {
            const bool leads = (flags & SV_PCA_TRAIT_LEADS) != 0;
            blame(pca, i, leads ? sv_max(score, SV_SCORE_LIMIT) : SV_SCORE_LIMIT);
        }
    }
}

static void blame_relation(const sv_pca_relations *pca, int32_t relation) {
    for (int32_t i = 0; i < pca->base.width; i++) {
        if (sv_pca_depends(pca->formulas + relation, i)) {
            blame(pca, i, SV_SCORE_LIMIT);
        }
    }
}

static void undo_repairs(const sv_pca_relations *pca, const int32_t *row) {
    for (int32_t i = 0; i < pca->base.width; i++) {
        pca->base.variables[i].value = row[i];
    }
}

void sv_pca_isolate(const sv_pca_relations *pca, const int32_t *row, int32_t distance,
                    sv_pca_result *result) {
    const int32_t unexplained = explain_all(pca, result->relation, distance);
    const int32_t sensor = failed_sensor(pca);
    if (unexplained == SV_PCA_NO_INDEX && sensor == SV_PCA_NO_INDEX) {
        for (int32_t i = 0; i < pca->base.width; i++) {
            if (is_missing(pca, i)) {
                fill_in(pca, i, distance);
            }
        }
    }
    const int32_t repaired_distance = sv_pca_farthest(pca);
    result->t2_repaired = sv_pca_distance_score(repaired_distance);
    if (repaired_distance > SV_PCA_FAR) {
        result->reason = SV_PCA_FAR_OUT;
        undo_repairs(pca, row);
        clear_suspects(pca);
    } else if (sensor != SV_PCA_NO_INDEX) {
        result->group = sensor;
        undo_repairs(pca, row);
        clear_suspects(pca);
        blame_sensor(pca, sensor, result->score);
    } else if (unexplained != SV_PCA_NO_INDEX) {
        undo_repairs(pca, row);
        blame_relation(pca, unexplained);
    }
}
