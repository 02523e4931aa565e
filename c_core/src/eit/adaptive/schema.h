/* Written by tools/generate from schema/eit/adaptive.toml. */
#ifndef SENSORVET_EIT_ADAPTIVE_SCHEMA_H
#define SENSORVET_EIT_ADAPTIVE_SCHEMA_H

#include "../schema.h"

/* clang-format off */
#define SV_EIT_MAX_DIRECTIONS 8
#define SV_EIT_LARGEST_SETTING 2047
#define SV_EIT_LEAST_RATIO INT32_C(257) /* SCORE_LIMIT + 1 */
/* The count of frames since the last restart stops here. */
#define SV_EIT_MAX_LEARNED_FRAMES 255
/* The relative change of a voltage near zero is noise, so a baseline counts as at least 2^-this
 * of the mean one. */
#define SV_EIT_FLOOR_SHIFT 3
/* The baselines lose so many bits before they are added up for that mean. */
#define SV_EIT_FLOOR_SUM_SHIFT 9
/* A body is no disc, so an estimate may err by 2^-this of itself. */
#define SV_EIT_ESTIMATE_ERROR_SHIFT 2
/* The fraction bits of a mean of evidence. */
#define SV_EIT_MEAN_BITS 4
/* Against one measurement, in any test. */
#define SV_EIT_MAX_EVIDENCE (INT32_C(1) << 14)
/* That of swapped cables. A ranking gives less. */
#define SV_EIT_TOP_SCORE (INT32_C(1) << 16) /* 256 in Q8 */
#define SV_EIT_STUCK_SCORE (INT32_C(1) << 12) /* 16 in Q8 */
/* No electrode is ranked if all the evidence, put on one, would be at most this much of the
 * least threshold. */
#define SV_EIT_QUIET_EIGHTHS 4
/* Of two bad electrodes each raises the rest, so one is set aside from this much of the least
 * threshold. */
#define SV_EIT_SET_ASIDE_EIGHTHS 6
/* But this much of the frame must be left to compare it with. */
#define SV_EIT_LEAST_LEFT_EIGHTHS 1
/* Part of a large error spreads to other measurements, so a bad electrode has over this much of
 * the highest mean. */
#define SV_EIT_SPREAD_EIGHTHS 3
/* The gross test's evidence against one measurement. */
#define SV_EIT_DOUBTFUL 128
#define SV_EIT_IMPOSSIBLE 256
/* The mean evidence that the rest of the frame is taken to have at least. */
#define SV_EIT_LEAST_REST 38
/* A frame whose rest has more holds no signal. */
#define SV_EIT_NO_SIGNAL_LEVEL 64
/* An electrode with more is open. */
#define SV_EIT_OPEN_LEVEL 208
/* The same where reciprocity holds, since levels alone give less evidence. */
#define SV_EIT_OPEN_BY_LEVELS 184
/* The electrodes that the gross test can name at once. */
#define SV_EIT_MOST_OPEN 5
/* The slack is 2^-this of the mean voltage. Added to both sides of a comparison, it hides
 * voltages near zero. */
#define SV_EIT_SLACK_SHIFT 5
/* The readings lose so many bits before they are added up for that mean. */
#define SV_EIT_SLACK_SUM_SHIFT 3
/* Reciprocal voltages with a higher ratio are doubtful. Instruments with unequal channel gains
 * reach 1.5. */
#define SV_EIT_DOUBTFUL_EIGHTHS 13
/* A voltage is impossible if it is this factor from its reciprocal, or below its peers' median. */
#define SV_EIT_IMPOSSIBLE_RATIO 4
/* One this factor above that median is doubtful, unless a reciprocal bears it out. */
#define SV_EIT_HIGH_RATIO 2
/* Reciprocity is broken once the measurements that are impossible by it make up this much of one
 * electrode's number. */
#define SV_EIT_BROKEN_EIGHTHS 2
/* A swap must explain the wrong signs to within 2^-this of their number. */
#define SV_EIT_MISFIT_SHIFT 2
/* Once bad, an electrode stays so down to this much of the threshold. */
#define SV_EIT_HYSTERESIS_EIGHTHS 5
/* A larger change than a body makes in one frame. */
#define SV_EIT_JUMP (INT32_C(1) << 19) /* 0.125 in Q22 */
/* The set-up has changed if over so many thirds of the measurements jump. */
#define SV_EIT_JUMPED_THIRDS 2
/* The fraction bits of a level of narrow changes. */
#define SV_EIT_LEVEL_BITS 4
/* Changes are narrowed as if the largest were at least this, so that they lose at least
 * LEVEL_BITS bits. */
#define SV_EIT_LEAST_PEAK (INT32_C(1) << 14) /* 0.00390625 in Q22 */
/* The rest of the frame is taken to change by at least this. */
#define SV_EIT_LEAST_STEP_LEVEL INT32_C(41943) /* 0.01 in Q22 */
/* No body changes this many times as much beside one electrode as elsewhere. */
#define SV_EIT_STEP_RATIO (INT32_C(1) << 11) /* 8 in Q8 */
/* The least error that is poor contact. */
#define SV_EIT_POOR_CONTACT INT32_C(83886) /* 0.02 in Q22 */
/* From the square of a narrow error to evidence. */
#define SV_EIT_SQUARE_SHIFT 8
/* Contact with a higher score would spoil the fits of the same frame. */
#define SV_EIT_SEVERE_SCORE (INT32_C(1) << 10) /* 4 in Q8 */
/* A partner has over this much of a bad electrode's mean evidence. */
#define SV_EIT_PARTNER_EIGHTHS 5
/* It is further away than so many electrodes. */
#define SV_EIT_PARTNER_DISTANCE 2
/* And it shares at most one in so many of its measurements. */
#define SV_EIT_PARTNER_OVERLAP 5
/* The fraction bits of a direction, and of the factors that it is multiplied by. */
#define SV_EIT_DIRECTION_BITS 14
/* The elements of a direction or a prediction are within +-2^this. */
#define SV_EIT_PATTERN_BITS 13
/* The table holds each element of a direction plus this. */
#define SV_EIT_DIRECTION_OFFSET (INT32_C(1) << 13) /* 2^PATTERN_BITS */
/* The amount of a direction, and the gain that turns it, are within +-this. */
#define SV_EIT_LARGEST_FACTOR INT32_C(32767) /* 2^15 - 1 */
/* A prediction has so many more fraction bits than the narrow changes. */
#define SV_EIT_PREDICTION_BITS 2
/* The fraction bits of the square root of a fit's weight. */
#define SV_EIT_ROOT_BITS 4
/* That root, for a measurement with the mean noise. It is inverse to the noise. */
#define SV_EIT_USUAL_ROOT 8
#define SV_EIT_LARGEST_ROOT 15
/* The fraction bits of a fit's weight, which is under 1. */
#define SV_EIT_FIT_WEIGHT_BITS 11
/* An element times its weight loses so many bits. */
#define SV_EIT_FIT_SHIFT 16
/* The fraction bits of a direction's weighted square. */
#define SV_EIT_LENGTH_BITS INT32_C(23) /* 2 * DIRECTION_BITS + FIT_WEIGHT_BITS - FIT_SHIFT */
/* Added to each weighted square, so that a short pattern gets no large amount. */
#define SV_EIT_RIDGE (INT32_C(1) << 15) /* 0.00390625 in Q23 */
/* Each step lengthens a direction, so one with a larger weighted square shrinks. */
#define SV_EIT_LONGEST (INT32_C(1) << 22) /* 0.5 in Q23 */
/* It is then multiplied by this. */
#define SV_EIT_SHRINKAGE INT32_C(15360) /* 0.9375 in Q14 */
/* A direction's power loses 2^-this of itself in each frame. */
#define SV_EIT_FORGET_SHIFT 5
/* 2^-this of the energy that it leaves is added to that, which bounds a step when the subject
 * moves in a new way. */
#define SV_EIT_UNEXPLAINED_SHIFT 2
/* The fraction bits of a power in the table. The kernels hold it as a square of changes. */
#define SV_EIT_POWER_BITS 16
/* The kernels' noise level until one is measured. It only weighs all measurements alike, and the
 * float model has 1. */
#define SV_EIT_FIRST_NOISE (INT32_C(1) << 10)
/* The bounds of a noise level. */
#define SV_EIT_FINEST_NOISE INT32_C(210) /* 5e-05 in Q22 */
#define SV_EIT_COARSEST_NOISE (INT32_C(1) << 20) /* 0.25 in Q22 */
/* The largest word of a calibration's levels. */
#define SV_EIT_LARGEST_LEVEL (INT32_C(1) << 20) /* COARSEST_NOISE */
/* A noise level counts as at least 2^-this of the mean one. */
#define SV_EIT_NOISE_FLOOR_SHIFT 2
/* The fraction bits of the part of a prediction that fits. */
#define SV_EIT_PART_BITS INT32_C(12) /* DIRECTION_BITS - PREDICTION_BITS */
/* The mismatch is the square of that part, times so many quarters. That much of a prediction
 * counts as noise. */
#define SV_EIT_MISMATCH_QUARTERS 3
#define SV_EIT_MISMATCH_BITS 10
/* The fraction bits of the noise test's evidence, which is a residual over its noise level. */
#define SV_EIT_NOISE_BITS 7
/* The evidence of a residual as large as was learned. */
#define SV_EIT_USUAL INT32_C(128) /* 1 in Q7 */
/* In the first frame that is tested, the rest may have as little as this. */
#define SV_EIT_LEAST_FIRST_REST INT32_C(1) /* 0.0078125 in Q7 */
/* If the rest has more, the whole frame is louder than was learned. */
#define SV_EIT_LOUDER INT32_C(192) /* 1.5 in Q7 */
/* The evidence saturates here, so that one glitch does not decide. */
#define SV_EIT_LOUDEST (INT32_C(1) << 10) /* 8 in Q7 */
/* The electrodes that the step test or the noise test can name at once. */
#define SV_EIT_MOST_NOISY 3
/* After n frames the limit is wider by WIDENING / (n + WIDENING_FRAMES) of itself. */
#define SV_EIT_WIDENING 8
#define SV_EIT_WIDENING_FRAMES 5
/* A score has a weight of 2^-this in its electrode's running mean. */
#define SV_EIT_TREND_SHIFT 2
/* The noise levels are learned as if so many more frames had been seen. */
#define SV_EIT_PRIOR_FRAMES 4
/* In the end, a residual has a weight of 2^-this in its noise level. */
#define SV_EIT_SLOWEST_SHIFT 6
/* It counts as at most this times that level. */
#define SV_EIT_LARGEST_GROWTH 4
/* The directions learn a bad electrode's changes up to this times the mean noise. */
#define SV_EIT_FAULT_BOUND 2
/* Added to the mean residual of the rest. */
#define SV_EIT_LEAST_DRIFT_LEVEL INT32_C(20972) /* 0.005 in Q22 */
/* An offset counts only above 2^this times its measurements' noise in the same frame. */
#define SV_EIT_DRIFT_NOISE_BITS 1

/* A ratio is a test's limit for an electrode's mean evidence, over that of the rest of the
 * frame. */
#define SV_EIT_SETTINGS_TAG SV_TAG('A', 'D', 'P', 'T')
#define SV_EIT_SETTINGS_WORDS 10
typedef struct SV_MAY_ALIAS {
    /* the electrodes between the two of a measuring pair; only the host reads it */
    int32_t measure_skip;
    int32_t peer_groups;       /* G: the rows of `PEER` */
    int32_t directions;        /* K: the rows of `DIRS` */
    int32_t learning_frames;   /* frames without a verdict after a start */
    int32_t head_start_frames; /* the frames of learning that the calibration stands for */
    int32_t window_factor;     /* Q8: the limit of a mean of many frames, over that of one */
    int32_t gross_ratio;       /* Q8: of the gross test */
    int32_t contact_ratio;     /* Q8: of the contact test */
    int32_t noise_ratio;       /* Q8: of the noise test */
    int32_t drift_ratio;       /* Q8: of the drift test */
} sv_eit_settings;

static inline const sv_eit_settings *sv_eit_settings_load(sv_loader *loader) {
    const sv_eit_settings *words = (const sv_eit_settings *)sv_load_words(
        loader, SV_EIT_SETTINGS_TAG, SV_EIT_SETTINGS_WORDS,
        0, 2047);
    sv_require(loader, loader->status == SV_OK &&
        sv_within(words->directions, 0, 8) &&
        sv_within(words->gross_ratio, 257, 2047) &&
        sv_within(words->contact_ratio, 257, 2047) &&
        sv_within(words->noise_ratio, 257, 2047) &&
        sv_within(words->drift_ratio, 257, 2047));
    return words;
}

/* One matrix: B', since a plain product is faster than a transposed one. */
#define SV_EIT_TRANSPOSED_BASIS_TAG SV_TAG('B', 'A', 'C', 'K')

/* G rows of N halfwords: the same measurement at each place round the ring. */
#define SV_EIT_PEERS_TAG SV_TAG('P', 'E', 'E', 'R')

/* N/2 rows of N halfwords: in row k, each electrode's wrong signs if cables 0 and k + 1 are
 * exchanged. */
#define SV_EIT_SWAP_PATTERNS_TAG SV_TAG('S', 'W', 'A', 'P')

/* K rows of W halfwords, each padded to a multiple of 4: the directions that learning starts
 * from, Q14, plus 2^13. */
#define SV_EIT_FIRST_DIRECTIONS_TAG SV_TAG('D', 'I', 'R', 'S')

/* Only with a calibration, W + K words up to 2^20: its noise levels, Q22, and then its
 * directions' powers, Q16. */
#define SV_EIT_LEVELS_TAG SV_TAG('N', 'O', 'I', 'S')
/* clang-format on */

#endif
