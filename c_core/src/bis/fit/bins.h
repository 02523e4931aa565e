/* A sweep reduced to the means of runs of neighbouring points. That bounds the work of the fit,
 * averages noise, and gives each octave the same weight on any grid. */
#ifndef SENSORVET_BIS_FIT_BINS_H
#define SENSORVET_BIS_FIT_BINS_H

#include "model.h"

/* In ascending frequency. Those before `first` are unused, or were left out as polarised. */
typedef struct {
    sv_fit_point *first;
    sv_fit_point means[SV_FIT_MOST_BINS];
} sv_fit_bins;

static inline const sv_fit_point *sv_fit_last_bin(const sv_fit_bins *bins) {
    return &bins->means[SV_FIT_MOST_BINS - 1];
}

/* The highest that `first` may be. */
static inline const sv_fit_point *sv_fit_highest_first_bin(const sv_fit_bins *bins) {
    return &bins->means[SV_FIT_MOST_BINS - SV_FIT_FEWEST_BINS];
}

/* From the top down, each bin takes the points within 1/24 of the sweep's span. */
void sv_fit_fill_bins(sv_fit_bins *bins, const sv_sweep *sweep, int32_t log2_top_hz);

/* Electrode polarisation falls with frequency until the arc takes over. Leaves out the bins below
 * that valley of -X, if there is one. */
void sv_fit_drop_below_valley(sv_fit_bins *bins);

#endif
