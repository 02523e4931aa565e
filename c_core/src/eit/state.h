/* What the methods of the eit detector share. A set of electrodes is a bit mask. */
#ifndef SENSORVET_EIT_STATE_H
#define SENSORVET_EIT_STATE_H

#include "../scores.h"
#include "../vector.h"
#include "method.h"

/* Put before a short loop over a frame, whose branch would cost as much as its body. */
#if defined(__GNUC__) && __GNUC__ >= 8 && defined(SV_BUILT_FOR_SPEED)
#define SV_EIT_UNROLLED _Pragma("GCC unroll 4")
#else
#define SV_EIT_UNROLLED
#endif

/* A slowly moving copy of the voltages: see baseline.h. */
typedef struct {
    int32_t *voltages;
    int8_t *shifts; /* each brings the size of its voltage to SV_EIT_SIZE_BITS bits */
    int16_t *gains; /* each weight over that shifted size, with the voltage's sign */
    int32_t least;  /* a smaller voltage counts as this large */
    int32_t age;    /* in frames; 0 until there is a baseline */
} sv_eit_baseline;

typedef struct {
    int32_t full_length;
    int32_t length;
    int32_t judged; /* how many of its frames */
    int32_t reason;
} sv_eit_window;

struct sv_eit {
    /* From the table. */
    int32_t electrodes;
    int32_t width;
    int32_t share; /* measurements that involve one electrode */
    const sv_halfword *members;
    const sv_halfword *weights;
    const sv_word *calibration; /* the reference frame, or NULL */

    const sv_eit_method *method;
    void *method_state;

    int32_t *frame;    /* the latest, in counts */
    int32_t *repaired; /* in counts too */
    int32_t repeats;   /* of the frame before, up to SV_EIT_IDLE_REPEATS */
    sv_eit_baseline baseline;
    sv_eit_window window;

    size_t array_bytes; /* of all the arrays, the method's too, which start at `frame` */
};

/* The frame before the latest. It waits in the memory of `repaired`, so it lasts only until the
 * method begins the repair. */
static inline const int32_t *sv_eit_previous(const sv_eit *eit) {
    return eit->repaired;
}

/* The places in a frame of an electrode's `share` measurements. */
static inline const sv_halfword *sv_eit_members(const sv_eit *eit, int32_t electrode) {
    return eit->members + (ptrdiff_t)electrode * eit->share;
}

/* The electrode so many places further round, for up to one turn. */
static inline int32_t sv_eit_turned(const sv_eit *eit, int32_t electrode, int32_t places) {
    const int32_t sum = electrode + places;
    return sum < eit->electrodes ? sum : sum - eit->electrodes;
}

/* How many places apart two electrodes are, the shorter way round. */
static inline int32_t sv_eit_distance(const sv_eit *eit, int32_t one, int32_t other) {
    const int32_t apart = sv_abs(one - other);
    return sv_min(apart, eit->electrodes - apart);
}

/* Of numbers that are not negative. Without a divider, signed division is slower. */
static inline int32_t sv_eit_quotient(int32_t dividend, int32_t divisor) {
    return (int32_t)((uint32_t)dividend / (uint32_t)divisor);
}

/* Zeroed vectors with room for their padding, or NULL as from sv_allocate(). */
static inline int32_t *sv_eit_allocate_wide(sv_loader *loader, int32_t count) {
    return (int32_t *)sv_allocate(loader, sv_padded(count), sizeof(int32_t));
}

static inline sv_halfword *sv_eit_allocate_narrow(sv_loader *loader, int32_t count) {
    return (sv_halfword *)sv_allocate(loader, sv_padded(count), sizeof(sv_halfword));
}

#endif
