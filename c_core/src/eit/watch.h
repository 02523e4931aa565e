/* The default method. Each frame is searched against a reference that follows the last few frames,
 * which leaves slow drift out, and now and then against the anchor, which finds lasting errors. */
#ifndef SENSORVET_EIT_WATCH_H
#define SENSORVET_EIT_WATCH_H

#include "state.h"

void sv_eit_watch_load(sv_eit *eit, sv_loader *loader);

/* Call when the anchor is new. A calibrated one comes from the table. */
void sv_eit_watch_restart(sv_eit *eit, bool calibrated);

/* `repaired` holds the frame before. False if the frame is so unlike the table's reference that it
 * has to replace it. */
SV_MUST_USE bool sv_eit_watch_judge(sv_eit *eit, uint32_t stuck);

void sv_eit_watch_close(sv_eit *eit, sv_sensor_result *result);

#endif
