/* Turns away sweeps that are no measurement of tissue at all, before any fit. */
#ifndef SENSORVET_BIS_SCREEN_H
#define SENSORVET_BIS_SCREEN_H

#include "sweep.h"

sv_bis_reason sv_bis_screen(const sv_sweep *sweep, const sv_word *limits);

#endif
