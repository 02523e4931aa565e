/* The paper's 31 features: how far six immittance components stray from the fit in five bands. */
#ifndef SENSORVET_BIS_BAND_ERRORS_H
#define SENSORVET_BIS_BAND_ERRORS_H

#include "cole.h"

/* `features` starts as zeros. Only those whose bits are set in `selected` are computed. */
void sv_bis_band_errors(const sv_sweep *sweep, const sv_cole *cole, uint32_t selected,
                        int32_t *features);

#endif
