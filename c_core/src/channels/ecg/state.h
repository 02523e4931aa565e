/* What the parts of the ECG method share. */
#ifndef SENSORVET_CHANNELS_ECG_STATE_H
#define SENSORVET_CHANNELS_ECG_STATE_H

#include "../state.h"
#include "schema.h"

/* An entry of the DERV section: a limb lead, and two that it is a weighted sum of. */
typedef struct SV_MAY_ALIAS {
    int16_t lead;
    int16_t first;
    int16_t second;
} sv_ecg_derivation;

typedef struct {
    const sv_ecg_settings *settings;
    const sv_ecg_gains *gains;
    const sv_ecg_derivation *derivations;
    const sv_ecg_rule *rules;
    const sv_halfword *term_features;
    const sv_halfword *term_weights;
} sv_ecg_sections;

typedef struct {
    sv_ecg_sections table;
    /* Of the ended window. */
    uint32_t derived;  /* absent leads that follow from others */
    uint32_t recorded; /* leads that are present, and not missing, flat or clipped */
    int32_t next_term; /* the first of the next rule */
    int16_t features[SV_ECG_FEATURES];
} sv_ecg;

#endif
