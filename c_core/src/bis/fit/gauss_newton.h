/* The least-squares fit of the model to the bins, in a bounded number of steps. */
#ifndef SENSORVET_BIS_FIT_GAUSS_NEWTON_H
#define SENSORVET_BIS_FIT_GAUSS_NEWTON_H

#include "bins.h"
#include "model.h"

typedef struct {
    int32_t usual;    /* the phase of the table's usual delay, Q24, within +-1 */
    int32_t doubtful; /* how far from it a short sweep's phase must be to be believed, Q24 */
    bool is_doubted;  /* the sweep is too short to trust its delay */
} sv_fit_delay;

/* `model` comes with its top frequency, and R falls from the first bin to the last. Drops low bins
 * that are more capacitive than the fit by over `polarisation_limit`, a Q15 share of |Z|. True if
 * the delay was held at the usual one. */
bool sv_fit_bins_to_model(sv_fit_bins *bins, int32_t polarisation_limit, const sv_fit_delay *delay,
                          sv_fit_model *model);

#endif
