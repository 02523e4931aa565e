/* What a method gives the detector. Each is in its own folder, which need not be linked if
 * SV_NO_EIT_<FOLDER> is defined. */
#ifndef SENSORVET_EIT_METHOD_H
#define SENSORVET_EIT_METHOD_H

#include "schema.h"

typedef struct {
    /* Of the method's own struct, which `method_state` points to. */
    size_t state_size;
    /* Reads the method's sections, allocates its arrays, and fills in `method_state` unless that is
     * NULL. A reset zeroes the arrays, and leaves `method_state` as it is. */
    void (*load)(const sv_eit *eit, sv_loader *loader);
    /* Follows a reset. `frame` and the baseline hold the table's reference, if it has one. */
    void (*start)(sv_eit *eit);
    /* Takes a frame that differs from the one before, and writes its repair. `stuck` has the
     * electrodes whose readings have not changed. */
    sv_eit_reason (*judge)(sv_eit *eit, uint32_t stuck);
    /* Sets the scores and the verdict of the window, and clears its sums. */
    void (*close)(sv_eit *eit, sv_sensor_result *result);
    /* The size that a smaller baseline counts as, or NULL if each counts as it is. */
    int32_t (*least_baseline)(const sv_eit *eit);
} sv_eit_method;

extern const sv_eit_method sv_eit_adaptive_method;
extern const sv_eit_method sv_eit_fixed_noise_method;
extern const sv_eit_method sv_eit_paper_method;

#endif
