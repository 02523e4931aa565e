/* Turns away sweeps that are no measurement of tissue at all, before any fit. */
#ifndef SENSORVET_BIS_SCREEN_H
#define SENSORVET_BIS_SCREEN_H

#include "sweep.h"

/* A method that `fits_delay` gets a milder screen. A lead may turn most readings inductive, so one
 * that is clearly capacitive suffices. Its residuals show any short rail that matters, so a rail
 * must hold over 1/16 of the points, and only sampled ones are looked at. */
sv_bis_reason sv_bis_screen(const sv_sweep *sweep, const sv_bis_limits *limits, bool fits_delay);

#endif
