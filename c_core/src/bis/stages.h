/* A tree of linear discriminants. Q16 weights times Q20 features add up in 64 bits and are
 * rounded once to a Q14 score. sv_stages_load() bounds every score to +-2^30 for any features
 * within their limit, so nothing saturates. */
#ifndef SENSORVET_BIS_STAGES_H
#define SENSORVET_BIS_STAGES_H

#include "schema.h"

/* Checks the table's stages, and sets `stages` and `selected`. */
SV_MUST_USE sv_status sv_stages_load(sv_bis *bis, sv_loader *loader);

/* Reads the result's features, and sets its label, margin and scores. */
void sv_stages_classify(const sv_bis *bis, sv_bis_result *result);

#endif
