/* Gathering a window, and the tests that look at one channel at a time. */
#ifndef SENSORVET_CHANNELS_WINDOW_H
#define SENSORVET_CHANNELS_WINDOW_H

#include "state.h"

void sv_window_add(sv_channels *state, const int32_t *sample);

/* Turns the sums into means, and scores each channel by itself. */
void sv_window_screen(sv_channels *state, int32_t *scores);

void sv_window_clear(sv_channels *state);

#endif
