/* The tests of the default method, in the order in which they run on a frame. */
#ifndef SENSORVET_EIT_CHECKS_H
#define SENSORVET_EIT_CHECKS_H

#include "evidence.h"

/* gross.c: finds open electrodes and exchanged cables from this frame alone: by reciprocity, and by
 * each voltage's level and sign among its peers. False if the frame holds no signal. */
SV_MUST_USE bool sv_eit_test_gross(const sv_eit *eit);

/* The next three take the changes since the frame before, in `narrow`. */

/* contact.c: finds a sudden change of one electrode's gain. Returns whether there is one. */
SV_MUST_USE bool sv_eit_test_step(const sv_eit *eit);

/* contact.c: finds errors of several percent, from the physics alone. */
void sv_eit_test_contact(const sv_eit *eit);

/* noise.c: finds electrodes that are noisier than was learned, and learns from the others. */
void sv_eit_test_noise(const sv_eit *eit);

/* drift.c: finds electrodes that have moved away from the baseline while the others have not, and
 * writes the estimates of all bad electrodes to `repaired`. It takes `fit_weights` and `residuals`
 * from the noise test. */
void sv_eit_test_drift(const sv_eit *eit);

/* noise.c: takes the noise levels of a calibration, or equal ones if `levels` is NULL. */
void sv_eit_start_noise(const sv_eit *eit, const sv_word *levels);

#endif
