/* Judging the ended window, in steps that each fit between two samples. For C channels:
 *
 *   stage     steps
 *   AVERAGE   C + 1        turns C sums into means; the last also begins the result
 *   SCREEN    C            tests a channel by its own limits
 *   COMPARE   the method's
 *   CONCLUDE  1            sets the verdict, and clears the window for its next use
 *
 * The host's channels/quantizer.py counts the same steps for a table's delay. */
#ifndef SENSORVET_CHANNELS_JUDGE_H
#define SENSORVET_CHANNELS_JUDGE_H

#include "state.h"

/* Does no step, so `state->result` stays that of the window before. */
void sv_judge_begin(sv_channels *state);

/* Does the next step, if there is one. At SV_STAGE_DONE, `state->result` is complete. */
void sv_judge_step(sv_channels *state);

#endif
