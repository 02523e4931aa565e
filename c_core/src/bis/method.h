/* What a method gives the detector. Each is in its own folder, which need not be linked if
 * SV_NO_BIS_<FOLDER> is defined. */
#ifndef SENSORVET_BIS_METHOD_H
#define SENSORVET_BIS_METHOD_H

#include "sweep.h"

typedef struct {
    /* Checks the sections other than the limits, and points `bis` at them. */
    sv_status (*load)(sv_bis *bis, sv_loader *loader);
    /* Takes a sweep that passed the screen, and a cleared result. Returns why the sweep cannot be
     * judged or is bad, or else SV_BIS_JUDGED. Unless it cannot be judged, sets the label. */
    sv_bis_reason (*judge)(const sv_bis *bis, const sv_sweep *sweep, sv_bis_result *result);
    bool stops_at_top; /* it ignores the points beyond the table's top frequency */
    bool fits_delay;   /* see sv_bis_screen() */
    bool grades;       /* its result has the fields from `quality` on */
} sv_bis_method;

extern const sv_bis_method sv_bis_fit_method;
extern const sv_bis_method sv_bis_paper_method;
extern const sv_bis_method sv_bis_tail_method;

static inline const sv_bis_limits *sv_bis_limits_of(const sv_bis *bis) {
    return (const sv_bis_limits *)bis->limits;
}

/* The bytes of an sv_bis_result that the table's method fills. */
size_t sv_bis_result_size(const sv_bis *bis);

/* As sv_bis_check(), but writes only the first `size` bytes of the result: at least those. */
SV_MUST_USE sv_status sv_bis_check_into(const sv_bis *bis, const sv_bis_sweep *raw,
                                        sv_bis_result *result, size_t size);

#endif
