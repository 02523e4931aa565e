/* How the tests of the default method turn evidence into bad electrodes. */
#ifndef SENSORVET_EIT_EVIDENCE_H
#define SENSORVET_EIT_EVIDENCE_H

#include "state.h"

/* Means of evidence, with SV_EIT_MEAN_BITS. */
typedef struct {
    int32_t rest;      /* of the measurements that were not set aside */
    int32_t threshold; /* an electrode with more is bad */
    int32_t means[SV_MAX_SENSORS];
} sv_eit_ranking;

/* Makes an electrode bad. The first test to do so sets its score, and the gravest its label. */
void sv_eit_mark_bad(sv_eit_findings *found, int32_t electrode, int32_t score, sv_eit_label label);

/* Forgets what was found, but for some electrodes. */
void sv_eit_keep_findings(sv_eit_findings *found, uint32_t kept);

/* Marks the electrodes with the most evidence against them. `scratch.evidence` holds each
 * measurement's, from 0 to SV_EIT_MAX_EVIDENCE, and is destroyed.
 *
 *     threshold = ratio * max(least, the mean of the rest)
 *
 * Neighbours share half of their measurements. So the electrode with the highest mean is set aside
 * with all of its measurements, and the others are scored again, up to `most` times. Only one that
 * was set aside can be bad. `ratio` has the fraction bits of a score. */
void sv_eit_rank(const sv_eit *eit, int32_t least, int32_t ratio, int32_t most,
                 sv_eit_ranking *ranking);

/* An electrode's mean over the threshold. */
int32_t sv_eit_ranked_score(const sv_eit_ranking *ranking, int32_t electrode);

/* A sound electrode between two bad ones shares all of its measurements with them. Clears it. */
void sv_eit_clear_enclosed(const sv_eit *eit);

#endif
