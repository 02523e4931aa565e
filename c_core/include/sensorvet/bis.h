/* Judges one bioimpedance sweep: use it, correct it, or measure again. docs/bis.md describes the
 * methods. Qn means that the integer is the value times 2^n. No call keeps any state, so one
 * sv_bis may serve several threads. */
#ifndef SENSORVET_BIS_H
#define SENSORVET_BIS_H

#include "sensorvet/runner.h"

SV_BEGIN_DECLS

/* Generated from schema/bis.toml: KIND MIN_POINTS MAX_POINTS MAX_EXPONENT FEATURES SCORES */
/* clang-format off */
#define SV_KIND_BIS 1
#define SV_BIS_MIN_POINTS 16
#define SV_BIS_MAX_POINTS 1024
#define SV_BIS_MAX_EXPONENT 12
#define SV_BIS_FEATURES 31
#define SV_BIS_SCORES 16
/* clang-format on */
/* End of generated text. */

/* Generated from schema/bis.toml: quality reason cole result */
/* clang-format off */
/* What to do with a sweep. */
typedef enum {
    SV_BIS_UNGRADED = 0,    /* the table has no COLE section, and only names types */
    SV_BIS_GOOD = 1,        /* use the sweep as it is */
    SV_BIS_CORRECTABLE = 2, /* use the fit, which is free of the delay and of polarised points */
    SV_BIS_BAD = 3          /* measure again; every unknown sweep is bad too */
} sv_bis_quality;

/* From MISSING to NOT_TISSUE, why the verdict is unknown. From STEP on, why a sweep with the
 * verdict SV_VERDICT_FAULT is bad; `fault_frequency` then says where. */
typedef enum {
    SV_BIS_JUDGED = 0,       /* neither unknown nor bad */
    SV_BIS_MISSING = 1,      /* a reading is SV_MISSING */
    SV_BIS_CLIPPED = 2,      /* a reading is +-SV_SATURATED, or a run of them sits at a rail */
    SV_BIS_OPEN = 3,         /* an open circuit */
    SV_BIS_SHORT = 4,        /* a short circuit */
    SV_BIS_RESISTOR = 5,     /* R hardly changes with frequency */
    SV_BIS_NOISY = 6,        /* too noisy to show any shape */
    SV_BIS_INDUCTIVE = 7,    /* an inductive load, or the wrong sign of X */
    SV_BIS_NO_ARC = 8,       /* the points form no arc */
    SV_BIS_STOPS_LOW = 9,    /* the top frequency is too low */
    SV_BIS_STARTS_HIGH = 10, /* the first frequency is too high */
    SV_BIS_SPARSE = 11,      /* too few distinct frequencies */
    SV_BIS_NOT_TISSUE = 12,  /* an arc, but none that tissue has */
    SV_BIS_STEP = 13,        /* the readings jump and stay, as when the subject moves */
    SV_BIS_OUTLIER = 14,     /* one reading lies off the curve */
    SV_BIS_NOISE = 15,       /* the readings scatter about the curve */
    SV_BIS_SECOND_ARC = 16   /* the curve departs smoothly from tissue and delay */
} sv_bis_reason;

/* Z = rinf + (r0 - rinf) / (1 + (j f / fc)^alpha). All zero if the sweep was not fitted. */
typedef struct {
    int32_t r0;         /* in the sweep's unit, saturating */
    int32_t rinf;       /* likewise */
    int32_t fc;         /* likewise */
    int32_t log2_fc_hz; /* Q24: fc in hertz, whatever that unit */
    int32_t alpha;      /* Q24: 1 for a semicircle */
} sv_bis_cole;

/* The fields from `quality` on are 0 unless the table has a COLE section, as builtin:bis does.
 * Their frequencies are in the sweep's unit, and are 0 if the sweep was not fitted. */
typedef struct {
    int32_t verdict;                   /* sv_verdict: ok for the label 0, a fault for any other */
    int32_t reason;                    /* sv_bis_reason */
    int32_t label;                     /* for sv_table_label(): 0 is clean, -1 unknown */
    int32_t margin;                    /* Q14: the narrowest win in any stage; 0 if none ran */
    sv_bis_cole cole;                  /* with a COLE section, the tissue without the delay */
    int32_t features[SV_BIS_FEATURES]; /* Q20: within +-8; 0 unless the method computes it */
    int32_t scores[SV_BIS_SCORES];     /* Q14: of the stages visited, in order */
    int32_t quality;                   /* sv_bis_quality */
    int32_t delay_ps;                  /* the readings are the tissue times exp(-j 2 pi f delay) */
    int32_t delay_held;                /* 1 if a short sweep got the table's delay */
    int32_t residual;                  /* Q15: the RMS distance from the fit, as a share of |Z| */
    int32_t noise;                     /* Q15: the standard deviation on R and on X, likewise */
    int32_t polarised_points;          /* how many of the first points were left out of the fit */
    int32_t judged_from;               /* the lowest frequency that the verdict covers */
    int32_t judged_to;                 /* the highest */
    int32_t fault_frequency;           /* for the reasons from SV_BIS_STEP on */
    int32_t frequency_exponent;        /* the sweep's, so that the result can be read without it */
    int32_t impedance_exponent;        /* likewise */
} sv_bis_result;
/* clang-format on */
/* End of generated text. */

/* Three arrays of `count` readings each, which the kernel only reads. */
typedef struct {
    const int32_t *frequency; /* positive, ascending */
    const int32_t *resistance;
    const int32_t *reactance;   /* negative where capacitive */
    int32_t count;              /* SV_BIS_MIN_POINTS to SV_BIS_MAX_POINTS */
    int32_t frequency_exponent; /* one count is 10^exponent Hz: 0 for hertz */
    int32_t impedance_exponent; /* one count is 10^exponent ohm: -3 for milliohm */
} sv_bis_sweep;

/* An opened table. The fields are private, and point into the table's bytes. */
typedef struct {
    const sv_word *limits;
    const sv_word *stages; /* NULL if the table names no types */
    uint32_t selected;     /* bit n if a stage uses feature n */
    uint8_t method;
    const sv_word *tolerances; /* NULL unless the table has a COLE section */
} sv_bis;

/* Fills `bis` from `table`, whose bytes must outlive it. Repeats the quantizer's proof that no
 * score can overflow. Returns
 *   SV_ERR_UNSUPPORTED  for another kind of table, or a method that this build lacks;
 *   SV_ERR_MALFORMED    if a section is missing, or of the wrong size, or out of bounds;
 *   SV_ERR_OVERFLOW     if the weights are so large that a score could overflow. */
SV_MUST_USE sv_status sv_bis_open(sv_bis *bis, const sv_table *table);

/* Judges `sweep` with an opened table, and fills `result`. Any readings are accepted. Returns
 * SV_ERR_INPUT, with an unknown verdict, for a bad count, an exponent beyond
 * +-SV_BIS_MAX_EXPONENT, or frequencies that are not positive and ascending. */
SV_MUST_USE sv_status sv_bis_check(const sv_bis *bis, const sv_bis_sweep *sweep,
                                   sv_bis_result *result);

/* A block is one sweep: the two exponents, then all frequencies, all R and all X. The output is
 * an sv_bis_result, which ends before `quality` unless the table has a COLE section. */
extern const sv_runner sv_bis_runner;

SV_END_DECLS
#endif
