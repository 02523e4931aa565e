/* The inner loops, which run for every sample. They have a file of their own so that no compiler
 * folds them into their callers, where they would run out of registers. */
#ifndef SENSORVET_CHANNELS_INNER_LOOPS_H
#define SENSORVET_CHANNELS_INNER_LOOPS_H

#include "state.h"

/* High-passes each channel's last reading into both bands, and writes them to a column of the
 * block. A channel's two rows follow each other. */
void sv_filter_readings(const sv_channels *state, sv_halfword *column);

/* Adds the magnitudes in a column of the block to those of the open window. */
void sv_add_magnitudes(const sv_channels *state, const sv_halfword *column);

/* The dot product of two rows of the block, which has two samples to a word. */
int32_t sv_row_product(const sv_word *own, const sv_word *other, size_t words);

/* A build for size goes without this short cut, and gets the same sums from sv_row_product(). */
#ifdef SV_BUILT_FOR_SPEED
#define SV_HAS_FULL_ROW_LOOP

/* For a block of SV_CHANNELS_MAX_BLOCK: adds to successive sums the products of the row `own`,
 * which stays in registers, with each row of its band from `other` up to itself. */
void sv_add_full_row(const sv_word *own, const sv_word *other, int64_t *sum);
#endif

#endif
