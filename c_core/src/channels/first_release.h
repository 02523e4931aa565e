/* What only the tables of the first release need. */
#ifndef SENSORVET_CHANNELS_FIRST_RELEASE_H
#define SENSORVET_CHANNELS_FIRST_RELEASE_H

#include "method.h"

/* That of its builtin:ecg, which compares no channels. */
extern const sv_channels_method sv_channels_screen_method;

/* For a table with no PACE section. It is judged in the call that ends a window, and its filtered
 * samples use all 16 bits. Where the code asks `is_unpaced`, it also starts each window's runs
 * afresh, and labels a channel by its highest score. */
void sv_set_unpaced(sv_channels *state);

bool sv_has_noise_limit(const sv_channels *state);

/* What a noise limit is for: (mean |x|)^2 / mean x^2 in the ended window's fast band, Q16. It is
 * small for beats, and large for noise. */
int32_t sv_evenness(const sv_channels *state, int32_t channel);

#endif
