/* Classifies one bioimpedance sweep as clean or as a type of measurement error.
 * docs/bis.md describes the methods. */
#ifndef SENSORVET_BIS_H
#define SENSORVET_BIS_H

#include "sensorvet/runner.h"

SV_BEGIN_DECLS

#define SV_KIND_BIS 1
#define SV_BIS_MIN_POINTS 16
#define SV_BIS_MAX_POINTS 1024
#define SV_BIS_MAX_EXPONENT 12
#define SV_BIS_FEATURES 31
#define SV_BIS_SCORES 16

typedef enum {
    SV_BIS_JUDGED = 0,
    SV_BIS_MISSING = 1,
    SV_BIS_CLIPPED = 2,
    SV_BIS_OPEN = 3,
    SV_BIS_SHORT = 4,
    SV_BIS_RESISTOR = 5,
    SV_BIS_NOISY = 6,
    SV_BIS_INDUCTIVE = 7,
    SV_BIS_NO_ARC = 8,
    SV_BIS_STOPS_LOW = 9,
    SV_BIS_STARTS_HIGH = 10,
    SV_BIS_SPARSE = 11,
    SV_BIS_NOT_TISSUE = 12
} sv_bis_reason;

typedef struct {
    const int32_t *frequency; /* positive, ascending */
    const int32_t *resistance;
    const int32_t *reactance;   /* negative where capacitive */
    int32_t count;              /* SV_BIS_MIN_POINTS to SV_BIS_MAX_POINTS */
    int32_t frequency_exponent; /* one count is 10^exponent Hz: 0 for hertz */
    int32_t impedance_exponent; /* one count is 10^exponent ohm: -3 for milliohm */
} sv_bis_sweep;

/* All zero if the sweep could not be fitted. */
typedef struct {
    int32_t r0;         /* in the sweep's unit, saturating */
    int32_t rinf;       /* likewise */
    int32_t fc;         /* likewise */
    int32_t log2_fc_hz; /* Q24 */
    int32_t alpha;      /* Q24 */
} sv_bis_cole;

typedef struct {
    int32_t verdict; /* sv_verdict */
    int32_t reason;  /* sv_bis_reason, when the verdict is unknown */
    int32_t label;   /* for sv_table_label(): 0 is clean, -1 unknown */
    int32_t margin;  /* Q14: the winner's narrowest lead in any stage */
    sv_bis_cole cole;
    int32_t features[SV_BIS_FEATURES]; /* Q20, within +-8; 0 unless the table uses it */
    int32_t scores[SV_BIS_SCORES];     /* Q14, of the stages visited, in order */
} sv_bis_result;

typedef struct {
    const sv_word *limits;
    const sv_word *stages;
    uint32_t selected; /* bit n if a stage uses feature n */
    uint8_t method;
} sv_bis;

/* Validates the table, and repeats the quantizer's proof that no score can overflow. */
SV_MUST_USE sv_status sv_bis_open(sv_bis *bis, const sv_table *table);

/* Any readings are accepted. SV_ERR_INPUT means a bad count, exponent or frequency list. */
SV_MUST_USE sv_status sv_bis_check(const sv_bis *bis, const sv_bis_sweep *sweep,
                                   sv_bis_result *result);

extern const sv_runner sv_bis_runner;

SV_END_DECLS
#endif
