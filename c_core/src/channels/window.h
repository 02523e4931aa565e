/* Gathering a window. */
#ifndef SENSORVET_CHANNELS_WINDOW_H
#define SENSORVET_CHANNELS_WINDOW_H

#include "state.h"

/* Adds a sample to the open window. Its products wait until the block is added. */
void sv_window_add(sv_channels *state, const int32_t *sample);

/* Adds the products of the samples in the block to the open window's sums, and empties it. A block
 * at a time keeps most additions in 32 bits, and lets a CPU do two products at once. */
void sv_window_add_block(sv_channels *state);

/* Adds what is left in the block, and makes the open window the ended one. The next opens in the
 * memory of the last ended one, which must be clear before it gets a sample. */
void sv_window_end(sv_channels *state);

/* Empties a window. Its channels keep their last readings and runs, which go on into the next. */
void sv_window_clear(const sv_channels *state, sv_window *window);

#endif
