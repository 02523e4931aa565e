/* Which call does which work, so that none takes longer than a sample lasts.
 *
 *   gathering  |------ window 1 ------|------ window 2 ------|------ window 3 --
 *   judging                           |- steps of 1 -|       |- steps of 2 -|
 *                                     |<--- delay --->       |<--- delay --->
 *                                                    result 1               result 2
 *
 * Each call adds its sample to the open window, and then does one larger job: it multiplies out the
 * block if that is full, and otherwise does a step of judging the ended window. The table's delay
 * has room for all the steps. Any that are left when the result is due are done then, so a wrong
 * delay makes one call slow, but changes no result. */
#ifndef SENSORVET_CHANNELS_SCHEDULE_H
#define SENSORVET_CHANNELS_SCHEDULE_H

#include "state.h"

/* A window's result must be out by the time that the next one ends. */
static inline int32_t sv_schedule_delay(const sv_channels *state) {
    return sv_min(state->pace.delay, state->window);
}

/* These return true if `state->result` is to be given now. It lasts until the next call. */
bool sv_schedule_take(sv_channels *state, const int32_t *sample);
bool sv_schedule_flush(sv_channels *state);

#endif
