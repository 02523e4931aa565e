/* The state of the default method. */
#ifndef SENSORVET_EIT_ADAPTIVE_STATE_H
#define SENSORVET_EIT_ADAPTIVE_STATE_H

#include "../leave_out.h"
#include "schema.h"

/* What the tests have found in the latest frame. */
typedef struct {
    uint32_t bad;
    uint32_t excluded; /* bad ones whose voltages mean nothing */
    /* Those that the fits do without: noisy or open in the frame before, or far off in this one. */
    uint32_t suspect;
    uint8_t labels[SV_MAX_SENSORS];
    int32_t scores[SV_MAX_SENSORS];
} sv_eit_findings;

/* What one frame hands on to the next, besides the noise levels and the directions. */
typedef struct {
    int32_t frames; /* learned from since the last restart; 0 asks for a restart */
    int32_t mean_noise;
    bool baseline_valid;            /* the baseline dates from a frame with no bad electrode */
    int32_t next_probe;             /* the sound electrode that the drift test tries next */
    uint32_t drifted;               /* those that only the drift test named */
    uint32_t gross;                 /* those that the gross test named last */
    uint32_t detached;              /* those whose return to contact changes the set-up */
    int16_t trends[SV_MAX_SENSORS]; /* running means of the noise test's scores */
    int64_t powers[SV_EIT_MAX_DIRECTIONS]; /* running sums of the squares of each one's amount */
} sv_eit_history;

typedef struct {
    /* Learned. */
    sv_eit_history *history;
    int32_t *noise;          /* each measurement's mean absolute residual, as a change */
    sv_halfword *directions; /* the subject's strongest patterns of change, a padded row each */

    /* Of the latest frame. One count of a 16-bit vector is a change of 2^`exponent`. */
    sv_eit_findings *found;
    int32_t *changes;         /* y */
    sv_halfword *narrow;      /* y in 16 bits, from which the directions are then subtracted */
    sv_halfword *fit_weights; /* of each measurement, in a least-squares fit to `narrow` */
    sv_halfword *predicted;   /* what the physics explains, with SV_EIT_PREDICTION_BITS more */
    sv_halfword *residuals;   /* the sizes of what the noise test could not explain */
    sv_halfword *corrections; /* L'L u for the measurements of one electrode, as `predicted` */
    int32_t exponent;
    uint32_t covered; /* the set that `leave_out.cover` is for */
    /* One wide vector serves both, since evidence is ranked before the next matrix product. */
    union {
        int32_t *evidence; /* against each measurement */
        int32_t *sums;     /* of a matrix product */
    } scratch;

    sv_eit_leave_out leave_out;

    /* From the table. */
    const sv_eit_settings *settings;
    const sv_halfword *reciprocals;
    const sv_halfword *peers;
    const sv_halfword *swap_patterns;
    const sv_halfword *first_directions;
    const sv_word *calibrated_levels; /* NULL without a calibration */
    sv_matrix transposed_basis;
} sv_eit_adaptive;

static inline sv_eit_adaptive *sv_eit_adaptive_of(const sv_eit *eit) {
    return (sv_eit_adaptive *)eit->method_state;
}

/* For each measurement, how many of these electrodes it involves. Valid until the next call. */
static inline const uint8_t *sv_eit_cover(const sv_eit *eit, uint32_t electrodes) {
    sv_eit_adaptive *state = sv_eit_adaptive_of(eit);
    if (electrodes != state->covered) {
        state->covered = electrodes;
        sv_eit_count_cover(eit, electrodes, state->leave_out.cover);
    }
    return state->leave_out.cover;
}

#endif
