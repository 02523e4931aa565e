/* The calls of sensorvet/eit.h: frames and windows, around the table's method. */
#include "../bytes.h"
#include "../stream.h"
#include "baseline.h"

static void load_ring(sv_eit *eit, sv_loader *loader) {
    const sv_eit_shape *shape = sv_eit_shape_load(loader);
    if (loader->status != SV_OK || !sv_require(loader, shape->share <= shape->width)) {
        return;
    }
    eit->electrodes = shape->electrodes;
    eit->width = shape->width;
    eit->share = shape->share;
    eit->weights =
        sv_load_halfwords(loader, SV_EIT_WEIGHTS_TAG, eit->width, SV_ONE(SV_EIT_WEIGHT_BITS));
    eit->members =
        sv_load_halfwords(loader, SV_EIT_MEMBERS_TAG, eit->electrodes * eit->share, eit->width - 1);
    /* Ascending, so that no electrode has a measurement twice. */
    for (int32_t e = 0; loader->status == SV_OK && e < eit->electrodes; e++) {
        const sv_halfword *own = sv_eit_members(eit, e);
        for (int32_t i = 1; i < eit->share; i++) {
            sv_require(loader, own[i] > own[i - 1]);
        }
    }
}

/* NULL if this build leaves the table's method out. */
static const sv_eit_method *find_method(const sv_table *table) {
    switch (sv_eit_method_of(table)) {
#ifndef SV_NO_EIT_PAPER
    case SV_EIT_METHOD_PAPER:
        return &sv_eit_paper_method;
#endif
#ifndef SV_NO_EIT_ADAPTIVE
    case SV_EIT_METHOD_ADAPTIVE:
        return &sv_eit_adaptive_method;
#endif
#ifndef SV_NO_EIT_FIXED_NOISE
    case SV_EIT_METHOD_FIXED_NOISE:
        return &sv_eit_fixed_noise_method;
#endif
    default:
        return NULL;
    }
}

static void allocate_frames(sv_eit *eit, sv_loader *loader) {
    eit->frame = (int32_t *)sv_allocate(loader, eit->width, sizeof(int32_t));
    eit->repaired = (int32_t *)sv_allocate(loader, eit->width, sizeof(int32_t));
    eit->baseline.voltages = (int32_t *)sv_allocate(loader, eit->width, sizeof(int32_t));
    eit->baseline.shifts = (int8_t *)sv_allocate(loader, eit->width, sizeof(int8_t));
    eit->baseline.gains = (int16_t *)sv_allocate(loader, eit->width, sizeof(int16_t));
}

sv_status sv_eit_open(sv_eit **eit, const sv_table *table, void *memory, size_t *size) {
    static const uint32_t known[] = {SV_EIT_TAGS};
    sv_loader loader = sv_loader_begin(table, SV_KIND_EIT, known, memory, *size);
    sv_eit fresh = {.window = {.full_length = 1}};
    load_ring(&fresh, &loader);
    if (loader.status != SV_OK) {
        return loader.status;
    }
    fresh.method = find_method(table);
    if (fresh.method == NULL) {
        return SV_ERR_UNSUPPORTED;
    }
    if (sv_has_section(table, SV_EIT_REFERENCE_TAG)) {
        fresh.calibration = sv_load_words(&loader, SV_EIT_REFERENCE_TAG, fresh.width,
                                          -SV_FULL_SCALE, SV_FULL_SCALE);
    }

    *eit = (sv_eit *)sv_allocate(&loader, 1, sizeof fresh);
    fresh.method_state = sv_allocate(&loader, 1, fresh.method->state_size);
    const uint32_t before_arrays = loader.used;
    allocate_frames(&fresh, &loader);
    fresh.method->load(&fresh, &loader);
    fresh.array_bytes = (size_t)(loader.used - before_arrays);

    const sv_status status = sv_loader_finish(&loader, size);
    if (status == SV_OK) {
        **eit = fresh;
        sv_eit_reset(*eit);
    }
    return status;
}

static void begin_window(sv_eit_window *window) {
    window->length = 0;
    window->judged = 0;
    window->reason = SV_EIT_JUDGED;
}

void sv_eit_reset(sv_eit *eit) {
    sv_clear(eit->frame, eit->array_bytes);
    begin_window(&eit->window);
    eit->baseline.age = 0;
    eit->repeats = 0;
    if (eit->calibration != NULL) {
        for (int32_t i = 0; i < eit->width; i++) {
            eit->frame[i] = eit->calibration[i];
        }
        sv_eit_copy_frame(eit);
        sv_eit_set_baseline(eit, SV_EIT_SETTLED_AGE);
    }
    eit->method->start(eit);
}

size_t sv_eit_width(const sv_eit *eit) {
    return (size_t)eit->width;
}

sv_status sv_eit_set_window(sv_eit *eit, int32_t frames) {
    if (!sv_within(frames, 0, SV_EIT_MAX_WINDOW)) {
        return SV_ERR_INPUT;
    }
    eit->window.full_length = frames == 0 ? 1 : frames;
    return SV_OK;
}

/* Returns what is wrong with the readings, if anything. A missing one repeats the one before. */
static sv_eit_reason take_frame(const sv_eit *eit, const int32_t *readings) {
    const int32_t width = eit->width;
    int32_t *frame = eit->frame;
    sv_eit_reason flaw = SV_EIT_JUDGED;
    /* For sv_eit_previous(). */
    sv_eit_copy_frame(eit);
    for (int32_t i = 0; i < width; i++) {
        if (readings[i] > -SV_FULL_SCALE && readings[i] < SV_FULL_SCALE) {
            frame[i] = readings[i];
        } else if (readings[i] == SV_MISSING) {
            flaw = SV_EIT_MISSING;
        } else {
            frame[i] = sv_clamp32(readings[i], SV_FULL_SCALE);
            if (flaw == SV_EIT_JUDGED) {
                flaw = SV_EIT_CLIPPED;
            }
        }
    }
    return flaw;
}

static bool is_stuck(const sv_eit *eit, int32_t electrode) {
    const sv_halfword *own = sv_eit_members(eit, electrode);
    const int32_t *previous = sv_eit_previous(eit);
    for (int32_t i = 0; i < eit->share; i++) {
        if (eit->frame[own[i]] != previous[own[i]]) {
            return false;
        }
    }
    return true;
}

static sv_eit_reason judge_frame(sv_eit *eit) {
    uint32_t stuck = 0;
    bool is_new = false;
    for (int32_t e = 0; e < eit->electrodes; e++) {
        if (is_stuck(eit, e)) {
            stuck |= sv_bit(e);
        } else {
            is_new = true;
        }
    }
    if (!is_new) {
        sv_eit_copy_frame(eit);
        eit->repeats = sv_min(eit->repeats + 1, SV_EIT_IDLE_REPEATS);
        return SV_EIT_REPEATED;
    }
    const sv_eit_reason outcome = eit->method->judge(eit, stuck);
    eit->repeats = 0;
    return outcome;
}

bool sv_eit_update(sv_eit *eit, const int32_t *frame, sv_sensor_result *result) {
    sv_eit_window *window = &eit->window;
    const sv_eit_reason flaw = take_frame(eit, frame);
    const sv_eit_reason outcome = judge_frame(eit);
    window->length++;
    if (outcome == SV_EIT_JUDGED) {
        window->judged++;
    }
    /* A window is unknown for learning only if its last frame is. Any other reason sticks. */
    if (window->reason == SV_EIT_JUDGED || window->reason == SV_EIT_REFERENCE) {
        window->reason = (int32_t)(flaw != SV_EIT_JUDGED ? flaw : outcome);
    }
    if (window->length < window->full_length) {
        return false;
    }
    return sv_eit_flush(eit, result);
}

bool sv_eit_push(sv_eit *eit, const int32_t *frame, sv_sensor_result *result) {
    return sv_eit_update(eit, frame, result);
}

bool sv_eit_flush(sv_eit *eit, sv_sensor_result *result) {
    if (eit->window.length == 0) {
        return false;
    }
    *result = (sv_sensor_result){.length = eit->window.length};
    eit->method->close(eit, result);
    begin_window(&eit->window);
    return true;
}

const int32_t *sv_eit_repaired(const sv_eit *eit) {
    return eit->repaired;
}

static sv_status start(const sv_table *table, void *state, size_t *size) {
    sv_eit *eit = NULL;
    return sv_eit_open(&eit, table, state, size);
}

static sv_status set_window(void *state, int32_t length) {
    return sv_eit_set_window((sv_eit *)state, length);
}

/* The result is followed by the repaired frame. */
static bool step(void *state, const int32_t *frame, void *output) {
    sv_eit *eit = (sv_eit *)state;
    sv_sensor_result *result = (sv_sensor_result *)output;
    const bool ended =
        frame != NULL ? sv_eit_update(eit, frame, result) : sv_eit_flush(eit, result);
    if (ended) {
        int32_t *repaired = (int32_t *)(result + 1);
        const int32_t width = eit->width;
        for (int32_t i = 0; i < width; i++) {
            repaired[i] = eit->repaired[i];
        }
    }
    return ended;
}

static sv_status run(void *state, const int32_t *input, size_t count, sv_output *output) {
    const size_t width = sv_eit_width((const sv_eit *)state);
    const sv_stream stream = {width, sizeof(sv_sensor_result) + width * sizeof(int32_t), set_window,
                              step};
    return sv_stream_run(&stream, state, input, count, output);
}

const sv_runner sv_eit_runner = {SV_KIND_EIT, start, run};
