/* The paper's 31 features: how far six immittance components stray from the fit in five bands. */
#ifndef SENSORVET_BIS_BAND_ERRORS_H
#define SENSORVET_BIS_BAND_ERRORS_H

#include "cole.h"

/* `features` starts as zeros. */
void sv_bis_band_errors(const sv_sweep *sweep, const sv_cole *cole, int32_t *features);

#endif
