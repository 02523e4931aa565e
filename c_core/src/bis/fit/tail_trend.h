/* The shape of the sweep's high-frequency end, which tells the types of error apart. */
#ifndef SENSORVET_BIS_FIT_TAIL_TREND_H
#define SENSORVET_BIS_FIT_TAIL_TREND_H

#include "bins.h"

/* Fits parabolas in log frequency to R and -X of the bins within SV_BIS_TAIL_REACH of the top, from
 * 3 to 8 of them. Takes the result's residual and noise, and writes its features. False, with
 * nothing written, if those bins reach beyond SV_BIS_FARTHEST_POINT. */
SV_MUST_USE bool sv_fit_tail_features(const sv_sweep *sweep, const sv_fit_bins *bins,
                                      const sv_fit_model *model, sv_bis_result *result);

#endif
