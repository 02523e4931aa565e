/* The baseline is a slowly moving copy of the voltages. Changes are relative to it. */
#ifndef SENSORVET_EIT_BASELINE_H
#define SENSORVET_EIT_BASELINE_H

#include "state.h"

static inline int32_t sv_eit_voltage(int32_t counts) {
    return counts * SV_ONE(SV_EIT_VOLTAGE_BITS);
}

static inline int32_t sv_eit_counts(int32_t voltage) {
    return sv_round_shift(voltage, SV_EIT_VOLTAGE_BITS);
}

/* Turns a frame of counts into voltages. */
void sv_eit_voltages(const sv_eit *eit, const int32_t *counts, int32_t *voltages);

/* Copies the latest frame to `repaired`. */
void sv_eit_copy_frame(const sv_eit *eit);

/* Makes `repaired` the baseline. */
void sv_eit_set_baseline(sv_eit *eit, int32_t age);

/* Call once a frame. Until it has settled the baseline copies the voltages `early`; then it moves
 * slowly towards the frame. */
void sv_eit_update_baseline(sv_eit *eit, const int32_t *early);

/* changes = weight * (frame - since) / baseline, within +-weight, for the voltages `since`.
 *
 * It is the same whether or not an instrument keeps the voltages' signs. `changes` is a wide
 * vector, and may be `since`. */
void sv_eit_changes(const sv_eit *eit, const int32_t *since, int32_t *changes);

/* The inverse: the voltage of one measurement that has changed by this much. */
int32_t sv_eit_changed_by(const sv_eit *eit, const int32_t *since, int32_t index, int32_t change);

#endif
