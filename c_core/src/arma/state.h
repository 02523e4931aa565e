/* What the parts of the arma detector share.
 *
 * Samples and errors are held within +-2^14. sv_arma_open() checks that the coefficients'
 * magnitudes add up to less than 2^16, so a prediction's 32-bit sum stays under 2^30. */
#ifndef SENSORVET_ARMA_STATE_H
#define SENSORVET_ARMA_STATE_H

#include "../vector.h"
#include "sensorvet/arma.h"

#define SV_ARMA_LIMIT SV_ONE(14)
/* Sums over this many samples stay in 32 bits. Ticks count from the start of the stream, so that
 * the caller's blocks do not matter. */
#define SV_ARMA_TICK 32
#define SV_ARMA_FEWEST_TAPS 5
/* Durations saturate here. */
#define SV_ARMA_AGES SV_ONE(28)

/* The words of the ARMA section. Errors and levels are in the kernel's units, and durations in
 * samples. Pairs are for the low phase of the cycle, then the high one. */
enum {
    SV_ARMA_LOWEST,        /* the reading that maps to -2^14 */
    SV_ARMA_RANGE_BITS,    /* 2^this counts span the range */
    SV_ARMA_FRACTION_BITS, /* of the coefficients */
    SV_ARMA_SEGMENT,
    SV_ARMA_PEAK,                        /* of the training signal, Q8 */
    SV_ARMA_BANDS,                       /* where medium, warning and stop begin */
    SV_ARMA_OUTLIER = SV_ARMA_BANDS + 3, /* an error from which a sample is kept from the model */
    SV_ARMA_SETTLING,                    /* samples not scored after a start or a jump */
    SV_ARMA_NOISE_CAP,                   /* the most that one error adds to the noise */
    SV_ARMA_NOISE_SHIFT,                 /* the noise follows each tick by 2^-this */
    SV_ARMA_NOISE_LIMIT,                 /* for a tick's sum */
    SV_ARMA_SPIKE_LIMITS,                /* away from an impact, and near one */
    SV_ARMA_STUCK_LIMITS = SV_ARMA_SPIKE_LIMITS + 2,
    SV_ARMA_THRESHOLDS = SV_ARMA_STUCK_LIMITS + 2, /* that end a phase; the second is negated */
    SV_ARMA_LONGEST = SV_ARMA_THRESHOLDS + 2,
    SV_ARMA_IMPACT = SV_ARMA_LONGEST + 2, /* the ages at which an impact begins and ends */
    SV_ARMA_DWELL = SV_ARMA_IMPACT + 2,   /* the shortest phase that is not chatter */
    SV_ARMA_SHORTEST_STRIDE,
    SV_ARMA_WORDS
};

/* One word, as each tap's AR and MA coefficients are. */
typedef struct {
    int16_t sample;
    int16_t error;
} sv_arma_step;

struct sv_arma {
    /* What every sample needs comes first, where a Cortex-M0 reaches it in one instruction. */
    int32_t gate; /* an error above this needs a closer look */
    int32_t previous;
    int32_t run; /* of repeated readings */
    int32_t stuck_limit;
    int32_t threshold;
    int32_t direction; /* 1 in the low phase, and -1 in the high one */
    int32_t tick_noise;
    int32_t noise_cap;
    uint32_t lowest;
    uint32_t span;
    int32_t input_shift;
    int32_t fraction_bits;
    int32_t rounding;
    int32_t taps;
    const sv_word *coefficients; /* the latest sample first */
    const sv_word *words;
    sv_arma_step *steps; /* `taps` of history, and then the tick */

    int32_t at;      /* in the tick */
    int32_t segment; /* its length */
    int32_t start;   /* the place in the segment at which the tick began */
    int32_t largest;
    int64_t squares;
    int32_t noise;
    int32_t settling;
    int32_t spike_due;
    int32_t spike_limit;
    bool lost;
    bool missing;
    bool after_outlier;
    int32_t age; /* of the phase, when the tick began */
    int32_t high_length;
    int32_t turns;
    sv_arma_result result;
};

#endif
