/* The fault that the residuals show, by the table's limits. */
#ifndef SENSORVET_BIS_FIT_DIAGNOSIS_H
#define SENSORVET_BIS_FIT_DIAGNOSIS_H

#include "model.h"

/* Looks at the points from `log2_first_hz` up, of which there are at least 8. Sets the result's
 * residual, noise and polarised_points. Returns why the sweep is bad, and sets its
 * fault_frequency; or else SV_BIS_JUDGED. */
sv_bis_reason sv_fit_diagnose(const sv_fit_model *model, const sv_sweep *sweep,
                              int32_t log2_first_hz, const sv_fit_tolerances *tolerances,
                              sv_bis_result *result);

#endif
