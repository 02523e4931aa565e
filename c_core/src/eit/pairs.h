/* The paper's method: the error of estimating electrode j without i and j, for every pair.
 *
 * With P = inv(H Sx H' + noise), the leave-out residual of measurements S is inv(P[S,S]) (P z)[S],
 * so one product with P serves every pair. The model is reciprocal, so it works on the mean of
 * each two twins, and their difference is all error. */
#ifndef SENSORVET_EIT_PAIRS_H
#define SENSORVET_EIT_PAIRS_H

#include "state.h"

void sv_eit_pairs_load(sv_eit *eit, sv_loader *loader);
void sv_eit_pairs_judge(sv_eit *eit);
void sv_eit_pairs_close(sv_eit *eit, sv_sensor_result *result);

#endif
