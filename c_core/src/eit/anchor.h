/* The anchor is a slow copy of the voltages. Changes are measured as shares of it. */
#ifndef SENSORVET_EIT_ANCHOR_H
#define SENSORVET_EIT_ANCHOR_H

#include "state.h"

/* An anchor younger than this many frames is not yet trusted. */
#define SV_EIT_YOUNG 32
#define SV_EIT_ANCHOR_PERIOD 8

static inline int32_t sv_eit_voltage(int32_t counts) {
    return counts * SV_ONE(SV_EIT_VOLTAGE_BITS);
}

/* Makes the latest frame the anchor. */
void sv_eit_drop_anchor(sv_eit *eit, int32_t age);

/* Call once a frame. A young anchor becomes `young`; an old one creeps towards the frame. */
void sv_eit_age(sv_eit *eit, const int32_t *young);

/* weight * (frame - since) / anchor, held to +-weight, as a wide vector. It is the same whether or
 * not an instrument keeps the voltages' signs. */
void sv_eit_changes(const sv_eit *eit, const int32_t *since, int32_t *changes);

/* The inverse, for one measurement. */
int32_t sv_eit_changed_by(const sv_eit *eit, const int32_t *since, int32_t index, int32_t change);

#endif
