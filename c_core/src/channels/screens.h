/* The tests of one channel by its own limits, which every table has. */
#ifndef SENSORVET_CHANNELS_SCREENS_H
#define SENSORVET_CHANNELS_SCREENS_H

#include "state.h"

/* Scores and labels a channel of the ended window: missing, flat, clipped, swing or noisy. */
void sv_screen_channel(const sv_channels *state, int32_t index);

#endif
