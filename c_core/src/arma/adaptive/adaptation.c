#include "../adaptation.h"

#include "schema.h"

#define LEVEL_ONE SV_ONE(SV_ARMA_LEVEL_BITS)

struct sv_arma_adaptation {
    const sv_arma_settings *settings;
    const sv_arma_parameters *trained;
    int16_t lowest; /* sample of the gain window so far */
    int16_t highest;
    uint16_t batches;  /* that the gain window still lacks */
    uint16_t scale;    /* Q10: of the error limits */
    int32_t amplitude; /* Q8: the reference for the gain test */
    int32_t baseline;  /* Q8 */
    sv_arma_parameters current;
};

sv_arma_adaptation *sv_arma_load_adaptation(sv_loader *loader, const sv_arma_parameters *trained) {
    const sv_arma_settings *settings = sv_arma_settings_load(loader);
    sv_arma_adaptation *adaptation =
        (sv_arma_adaptation *)sv_allocate(loader, 1, sizeof *adaptation);
    if (adaptation != NULL) {
        adaptation->settings = settings;
        adaptation->trained = trained;
    }
    return adaptation;
}

static void begin_gain_window(sv_arma_adaptation *adaptation) {
    adaptation->lowest = SV_ARMA_SAMPLE_LIMIT;
    adaptation->highest = -SV_ARMA_SAMPLE_LIMIT;
    adaptation->batches = (uint16_t)adaptation->settings->gain_batches;
}

/* No error exceeds SV_ARMA_SAMPLE_LIMIT, so a higher limit would act the same. */
static void set_held_limit(sv_arma *arma, const sv_arma_adaptation *adaptation) {
    const int32_t limit =
        adaptation->settings->held_limit * adaptation->scale >> SV_ARMA_SCALE_BITS;
    arma->held_limit = (int16_t)sv_min(limit, SV_ARMA_SAMPLE_LIMIT);
}

void sv_arma_reset_adaptation(sv_arma *arma) {
    sv_arma_adaptation *adaptation = arma->setup.adaptation;
    const sv_arma_settings *settings = adaptation->settings;
    adaptation->current = *adaptation->trained;
    adaptation->scale = SV_ONE(SV_ARMA_SCALE_BITS);
    adaptation->amplitude = settings->amplitude * LEVEL_ONE;
    adaptation->baseline = (settings->baseline - SV_ARMA_SAMPLE_LIMIT) * LEVEL_ONE;
    begin_gain_window(adaptation);
    arma->setup.parameters = &adaptation->current;
    set_held_limit(arma, adaptation);
}

/*   threshold = baseline + amplitude * share */
static int32_t threshold_of(const sv_arma_adaptation *adaptation, int phase) {
    const int32_t amplitude = adaptation->amplitude >> SV_ARMA_LEVEL_BITS;
    const int32_t share = adaptation->settings->threshold_shares[phase];
    return (adaptation->baseline + amplitude * share) >> SV_ARMA_LEVEL_BITS;
}

static void end_gain_window(sv_arma *arma, sv_arma_adaptation *adaptation) {
    const sv_arma_settings *settings = adaptation->settings;
    const int32_t amplitude = settings->gain_step >= SV_ARMA_BATCH
                                  ? sv_min(arma->noise, SV_ARMA_LARGEST_SETTING)
                                  : (int32_t)adaptation->highest - adaptation->lowest;
    if (amplitude * settings->gain_fall < adaptation->amplitude ||
        amplitude * settings->gain_rise > adaptation->amplitude) {
        arma->result.causes |= SV_ARMA_GAIN;
    }
    const int shift = arma->result.causes != 0 ? SV_ARMA_FAULTY_SHIFT : SV_ARMA_AVERAGE_SHIFT;
    adaptation->amplitude += (amplitude * LEVEL_ONE - adaptation->amplitude) >> shift;
    adaptation->baseline +=
        (adaptation->lowest * LEVEL_ONE - adaptation->baseline) >> settings->baseline_shift;
    if (adaptation->current.debounce != 0) {
        int32_t *thresholds = adaptation->current.thresholds;
        thresholds[SV_ARMA_LOW_PHASE] = threshold_of(adaptation, SV_ARMA_LOW_PHASE);
        thresholds[SV_ARMA_HIGH_PHASE] = -threshold_of(adaptation, SV_ARMA_HIGH_PHASE);
    }
}

static void note_extremes(sv_arma_adaptation *adaptation, const sv_arma_step *batch) {
    int32_t lowest = adaptation->lowest;
    int32_t highest = adaptation->highest;
    const int32_t step = adaptation->settings->gain_step;
    for (int32_t i = 0; i < SV_ARMA_BATCH; i += step) {
        lowest = sv_min(lowest, batch[i].sample);
        highest = sv_max(highest, batch[i].sample);
    }
    adaptation->lowest = (int16_t)lowest;
    adaptation->highest = (int16_t)highest;
}

bool sv_arma_track_amplitude(sv_arma *arma) {
    sv_arma_adaptation *adaptation = arma->setup.adaptation;
    if (adaptation->settings->gain_batches == 0) {
        return false;
    }
    /* A stuck, missing or clipped signal says nothing about the gain. */
    if ((arma->result.causes & SV_ARMA_STOP_CAUSES) == 0) {
        note_extremes(adaptation, sv_arma_batch(arma));
        adaptation->batches--;
        if (adaptation->batches > 0) {
            return false;
        }
        end_gain_window(arma, adaptation);
    }
    begin_gain_window(adaptation);
    return true;
}

/* Both factors are narrowed so that their product fits 32 bits. */
static int32_t scaled(int32_t limit, int32_t scale) {
    const int32_t coarse = scale >> (SV_ARMA_SCALE_BITS - SV_ARMA_LIMIT_SCALE_BITS);
    return sv_min(limit, SV_ARMA_LARGEST_SCALED_LIMIT) * coarse >> SV_ARMA_LIMIT_SCALE_BITS;
}

/*   scale += (min(largest / usual_peak, 2 scale) - scale) / 8, within the table's bounds */
static int32_t next_scale(const sv_arma_settings *settings, int32_t scale, int32_t largest) {
    const int32_t ratio = sv_word_ratio(largest, settings->usual_peak, SV_ARMA_SCALE_BITS);
    scale += (sv_min(ratio, SV_ARMA_LARGEST_GROWTH * scale) - scale) >> SV_ARMA_AVERAGE_SHIFT;
    scale = sv_min(scale, settings->max_scale);
    return sv_max(scale, settings->min_scale);
}

void sv_arma_scale_limits(sv_arma *arma, int32_t largest, int32_t causes) {
    if ((causes & SV_ARMA_STOP_CAUSES) != 0) {
        return;
    }
    sv_arma_adaptation *adaptation = arma->setup.adaptation;
    const int32_t scale = next_scale(adaptation->settings, adaptation->scale, largest);
    adaptation->scale = (uint16_t)scale;

    const sv_arma_parameters *trained = adaptation->trained;
    sv_arma_parameters *current = &adaptation->current;
    for (size_t i = 0; i < sizeof current->bands / sizeof *current->bands; i++) {
        current->bands[i] = scaled(trained->bands[i], scale);
    }
    current->outlier = scaled(trained->outlier, scale);
    current->noise_cap = scaled(trained->noise_cap, scale);
    current->noise_limit = scaled(trained->noise_limit, scale);
    current->spike_limits[0] = scaled(trained->spike_limits[0], scale);
    current->spike_limits[1] = scaled(trained->spike_limits[1], scale);
    set_held_limit(arma, adaptation);
}
