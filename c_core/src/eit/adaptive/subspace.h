/* What explains a change of the voltages: the disc's physics in the table, and the directions that
 * are learned from the subject. Vectors of changes are narrow, within +-2^SV_NARROW_BITS. */
#ifndef SENSORVET_EIT_SUBSPACE_H
#define SENSORVET_EIT_SUBSPACE_H

#include "state.h"

/* A least-squares fit of a pattern to `narrow`, under `fit_weights`. */
typedef struct {
    int32_t amount; /* of the pattern, with SV_EIT_DIRECTION_BITS; it saturates at +-2 */
    int32_t length; /* the pattern's weighted square */
} sv_eit_fit;

/* Narrows `changes` into `narrow`, with zeros for the measurements of some electrodes, and sets
 * `exponent`. Returns how many of the others have changed by more than SV_EIT_JUMP. */
int32_t sv_eit_narrow_changes(const sv_eit *eit, uint32_t left_out);

/* sum / count as a change, for a sum of narrow magnitudes. */
static inline int32_t sv_eit_mean_change(int32_t sum, int32_t count, int32_t exponent) {
    return sv_eit_quotient(sum << SV_EIT_LEVEL_BITS, count) << (exponent - SV_EIT_LEVEL_BITS);
}

/* predicted = B'B vector: the part that the physics explains. `vector` may be `predicted`. */
void sv_eit_predict(const sv_eit *eit, const sv_halfword *vector);

/* vector = L'L vector, for an electrode's factor L. It gains SV_EIT_PREDICTION_BITS. */
void sv_eit_apply_factor(const sv_eit *eit, int32_t electrode, sv_halfword *vector);

/* `pattern` is within +-2^SV_EIT_PATTERN_BITS. */
sv_eit_fit sv_eit_fit_pattern(const sv_eit *eit, const sv_halfword *pattern);

/* Takes the table's directions, with the powers of a calibration, or with none if that is NULL. */
void sv_eit_start_directions(const sv_eit *eit, const sv_word *powers);

/* Fits each direction to `narrow` in turn, and subtracts it. */
void sv_eit_remove_directions(const sv_eit *eit, sv_eit_fit *fits);

/* Turns the directions towards what those fits left in `narrow`, and adds the fits back to it. */
void sv_eit_track_directions(const sv_eit *eit, const sv_eit_fit *fits);

#endif
