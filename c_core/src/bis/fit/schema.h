/* Written by tools/generate from schema/bis/fit.toml. */
#ifndef SENSORVET_BIS_FIT_SCHEMA_H
#define SENSORVET_BIS_FIT_SCHEMA_H

#include "../schema.h"

/* clang-format off */
/* What the fit solves for, each Q24 in the kernels. Resistances are scaled as the sweep is.
 * Fitting their logarithms keeps them positive, and makes every step a relative change. */
typedef enum {
    SV_FIT_LOG2_RINF = 0,
    SV_FIT_LOG2_SPREAD = 1, /* of R0 - Rinf */
    SV_FIT_LOG2_FC_HZ = 2,
    SV_FIT_ALPHA = 3,
    SV_FIT_PHASE = 4        /* radians by which the delay turns the top point */
} sv_fit_parameter;

#define SV_FIT_PARAMETERS INT32_C(5) /* PHASE + 1 */
#define SV_FIT_PHASE_BITS 24
#define SV_FIT_LARGEST_SHARE INT32_C(32767) /* 2^SHARE_BITS - 1 */
/* From the label `step` to the label `delay`, which follows those of the four faults. */
#define SV_FIT_DELAY_LABEL INT32_C(4) /* SECOND_ARC + 1 - STEP */
/* log2 of 2 pi 10^-12. */
#define SV_FIT_LOG2_RADIANS_PER_HZ_PS (-INT32_C(624307739)) /* -37.21164100917603 in Q24 */
/* The sweep is averaged into bins, of equal width in log frequency. */
#define SV_FIT_MOST_BINS 24
#define SV_FIT_FEWEST_BINS 8
/* Polarisation leaves a valley in -X that is deeper than 2^-this of the first R. */
#define SV_FIT_VALLEY_BITS 6
/* Only a bin this far below fc can be left out for its residual. */
#define SV_FIT_POLARISED_OCTAVES (INT32_C(1) << 25) /* 2 in Q24 */
/* Of Gauss-Newton. */
#define SV_FIT_MOST_STEPS 8
/* The first steps only get near, and take every other bin. */
#define SV_FIT_COARSE_STEPS 2
/* The last steps are kept for the fit with the delay held. */
#define SV_FIT_STEPS_TO_HOLD 2
/* The fit has converged once no part of a step reaches 1/256. */
#define SV_FIT_CONVERGED (INT32_C(1) << 18) /* 0.00390625 in Q26 */
/* 2^-18 is added to each pivot, so that an unknown which the sweep does not show stays at 0. */
#define SV_FIT_RIDGE INT32_C(64) /* 3.814697265625e-06 in Q24 */
/* A residual's Q15 word is held to so many bits, or +-1/4, so that no gross fault leads the fit. */
#define SV_FIT_RESIDUAL_BITS 13
/* The first guess takes the last R as at least 2^-this of the first, so that each logarithm is
 * finite. */
#define SV_FIT_LEAST_LAST_SHIFT 8
/* Likewise Rinf, of the last R. */
#define SV_FIT_LEAST_RINF_SHIFT 2
/* Likewise the fall of R, of the first R. */
#define SV_FIT_LEAST_FALL_SHIFT 4
/* The arc goes on beyond both ends of the sweep, so the spread is guessed so many octaves above
 * that fall. */
#define SV_FIT_SPREAD_OVER_FALL (INT32_C(1) << 23) /* 0.5 in Q24 */
/* Alpha's first guess, and its bounds. */
#define SV_FIT_FIRST_ALPHA INT32_C(12582912) /* 0.75 in Q24 */
#define SV_FIT_LOWEST_ALPHA (INT32_C(1) << 22) /* 0.25 in Q24 */
/* The float model differs, and stops at 1.1. */
#define SV_FIT_HIGHEST_ALPHA INT32_C(18481152) /* 1.1015625 in Q24 */
/* The bounds of Rinf and the spread, in octaves from the sweep's level. The kernels round that
 * level up to a power of two. */
#define SV_FIT_LOWEST_OHM (-(INT32_C(1) << 28)) /* -16 in Q24 */
#define SV_FIT_HIGHEST_OHM (INT32_C(1) << 25) /* 2 in Q24 */
/* The bounds of fc, in octaves from the top frequency. */
#define SV_FIT_LOWEST_FC (-(INT32_C(1) << 29)) /* -32 in Q24 */
#define SV_FIT_HIGHEST_FC (INT32_C(1) << 26) /* 4 in Q24 */
/* The phase is held within +-this, in radians. */
#define SV_FIT_LARGEST_PHASE (INT32_C(1) << 24) /* 1 in Q24 */
/* A short sweep's phase is believed only if it is this times the RMS residual from the usual
 * one. */
#define SV_FIT_DELAY_SIGMAS 8
/* That RMS is taken as over so many bins, however many there are. */
#define SV_FIT_TYPICAL_BINS 20
/* White noise gives second differences of so many standard deviations, on average. */
#define SV_FIT_BEND_SIGMAS 3
/* A step or an outlier must pass so many. */
#define SV_FIT_JUMP_SIGMAS 8
/* Noise explains an RMS residual of under so many. */
#define SV_FIT_NOISE_SIGMAS 3
/* A delay only approximates stray capacitance, and less well as both grow. So the limits on the
 * misfit and the jump rise by the phase over this. */
#define SV_FIT_ALLOWANCE_DIVISOR 32
/* They rise no further from so many radians on. */
#define SV_FIT_ALLOWED_PHASE INT32_C(3145728) /* 0.1875 in Q24 */
/* From so many on, such a fit is too biased to use, and they do not rise at all. */
#define SV_FIT_BIASED_PHASE (INT32_C(1) << 22) /* 0.25 in Q24 */
/* In tissue, neither of Rinf and R0 - Rinf is over this times the other. */
#define SV_FIT_SPREAD_RATIO 32
/* A sweep shows an arc whose fc is so many octaves outside it. */
#define SV_FIT_FC_ABOVE_TOP (INT32_C(1) << 24) /* 1 in Q24 */
#define SV_FIT_FC_BELOW_FIRST (INT32_C(1) << 25) /* 2 in Q24 */
/* Stray capacitance across a resistor draws a semicircle to the origin. Its alpha is above this, */
#define SV_FIT_SHUNTED_ALPHA INT32_C(30720) /* 0.9375 in Q15 */
/* and its spread is over this times Rinf. */
#define SV_FIT_SHUNTED_RATIO 4
/* If the sweep ends this close to its peak, a delay can stand in for the rest and leave a false
 * Rinf. */
#define SV_FIT_SHUNTED_OCTAVES (INT32_C(1) << 25) /* 2 in Q24 */
/* An electrochemical cell is further than this from any arc, */
#define SV_FIT_CELL_RESIDUAL (INT32_C(1) << 11) /* 0.0625 in Q15 */
/* and its R falls by over this factor, which no tissue's does. */
#define SV_FIT_CELL_RATIO 4
/* The slopes' error is about 2^this noise Rinf / (R0 - Rinf) / sqrt(points). */
#define SV_FIT_SLOPE_ERROR_BITS 6
/* The rest serve only the kernels' fixed-point arithmetic. */
#define SV_FIT_RIGHT_ANGLE INT32_C(51472) /* 1.5707963267948966 in Q15 */
#define SV_FIT_LN_2 INT32_C(22713) /* 0.6931471805599453 in Q15 */
#define SV_FIT_LOG2_E INT32_C(1477) /* 1.4426950408889634 in Q10 */
/* Q15: cos a = 1 - a^2 / 2 + COS_4 a^4 - COS_6 a^6. */
#define SV_FIT_COS_4 INT32_C(1365) /* 2^15 // 24 */
#define SV_FIT_COS_6 INT32_C(45) /* 2^15 // 720 */
/* Q15: sin a = a - SIN_3 a^3 + SIN_5 a^5. The last is a little under 1/120, for the terms left
 * out. */
#define SV_FIT_SIN_3 INT32_C(5461) /* 2^15 // 6 */
#define SV_FIT_SIN_5 INT32_C(270) /* 0.00824 in Q15 */
/* 1 / v is about OFFSET - SLOPE v. From a to b, the relative error is least for SLOPE = 8 / ((a
 * + b)^2 + 4 a b) and OFFSET = SLOPE (a + b). This line is for 0.97 to 4, and within 23%. */
#define SV_FIT_WIDE_OFFSET INT32_C(32400) /* 0.98877 in Q15 */
#define SV_FIT_WIDE_SLOPE INT32_C(51) /* 0.199 in Q8 */
/* This one is for 1 to 2: it is 24/17 - 8/17 v, and within 1/17. */
#define SV_FIT_NARROW_OFFSET INT32_C(46261) /* 1.411764705882353 in Q15 */
#define SV_FIT_NARROW_SLOPE INT32_C(241) /* 0.47058823529411764 in Q9 */

/* It is what the fit expects of an instrument. Phases are radians at the sweep's top frequency,
 * and residuals are shares of |Z|. */
#define SV_FIT_TOLERANCES_TAG SV_TAG('C', 'O', 'L', 'E')
#define SV_FIT_TOLERANCES_WORDS 12
typedef struct SV_MAY_ALIAS {
    int32_t log2_lowest_top_hz; /* Q24: a sweep must reach this far */
    int32_t log2_free_delay_hz; /* Q24: the delay is held for a sweep that stops below this */
    int32_t log2_lowest_fc_hz;  /* Q24: an arc below this is not tissue */
    /* the delay that is held, and that a sweep's own is compared with */
    int32_t usual_delay_ps;
    int32_t doubtful_delay_ps;  /* how far from it a short sweep's delay must be to be fitted */
    int32_t clean_phase;        /* Q24: how far from the usual phase a `clean` sweep's may be */
    int32_t good_phase;         /* Q24: the largest phase of a `good` sweep */
    int32_t max_misfit;         /* Q15: the RMS residual, beyond the sweep's own noise */
    int32_t max_jump;           /* Q15: between neighbouring residuals */
    int32_t max_noise;          /* Q15: the standard deviation on R and on X */
    /* the number of the label `step`; `outlier`, `noise`, `second_arc` and `delay` follow it,
     * and must exist */
    int32_t step_label;
    int32_t short_label;        /* the number of the one type that a short sweep can show, or 0 */
} sv_fit_tolerances;

static inline const sv_fit_tolerances *sv_fit_tolerances_load(sv_loader *loader) {
    const sv_fit_tolerances *words = (const sv_fit_tolerances *)sv_load_words(
        loader, SV_FIT_TOLERANCES_TAG, SV_FIT_TOLERANCES_WORDS,
        INT32_MIN, INT32_MAX);
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->max_misfit, 0, 32767) &&
        sv_within(words->max_jump, 0, 32767) &&
        sv_within(words->max_noise, 0, 32767) &&
        sv_within(words->step_label, 1, 32767));
    return words;
}
/* clang-format on */

#endif
