/* What a method gives the detector. Each is in its own folder, which need not be linked if
 * SV_NO_CHANNELS_<FOLDER> is defined. */
#ifndef SENSORVET_CHANNELS_METHOD_H
#define SENSORVET_CHANNELS_METHOD_H

#include "state.h"

/* Any of the functions may be NULL. */
struct sv_channels_method {
    bool takes_absent; /* SV_CHANNELS_ABSENT is a lead that is not there, and no clipped reading */
    bool needs_magnitudes;
    /* Checks the method's sections and claims its memory. Returns its `method_state`. */
    void *(*load)(const sv_channels *state, sv_loader *loader);
    /* Before the screens. It may set `state->pause`, and the result's absent channels. */
    void (*survey)(sv_channels *state);
    /* After them: does step `step`, from 0, of comparing the channels. True after the last. A step
     * must fit between two samples, and the host must count it in the table's delay. */
    bool (*compare)(const sv_channels *state, int32_t step);
    /* After the verdict is set. Only a method that has this fills the result from `grade` on. */
    void (*grade)(const sv_channels *state);
};

extern const sv_channels_method sv_channels_calibrated_method;
extern const sv_channels_method sv_channels_ecg_method;
extern const sv_channels_method sv_channels_paper_method;

#endif
