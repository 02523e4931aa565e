#include "baseline.h"

/* value * 2^bits, rounded down. */
static int32_t shifted(int32_t value, int bits) {
    return bits >= 0 ? value * SV_ONE(bits) : value >> -bits;
}

/* gain = weight / baseline, so that a change takes no division. */
static void set_gains(sv_eit *eit) {
    sv_eit_baseline *baseline = &eit->baseline;
    if (eit->method->least_baseline != NULL) {
        baseline->least = eit->method->least_baseline(eit);
    }
    for (int32_t i = 0; i < eit->width; i++) {
        const int32_t voltage = baseline->voltages[i];
        const int32_t size = sv_max(sv_abs(voltage), baseline->least);
        const int shift = SV_EIT_SIZE_BITS - sv_bit_length32((uint32_t)size);
        const int32_t weight = eit->weights[i] * SV_ONE(SV_EIT_SIZE_BITS - 1);
        const int32_t gain = size == 0 ? 0 : sv_eit_quotient(weight, shifted(size, shift));
        baseline->shifts[i] = (int8_t)shift;
        baseline->gains[i] = (int16_t)(voltage < 0 ? -gain : gain);
    }
}

void sv_eit_voltages(const sv_eit *eit, const int32_t *counts, int32_t *voltages) {
    const int32_t width = eit->width;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        voltages[i] = sv_eit_voltage(counts[i]);
    }
}

void sv_eit_copy_frame(const sv_eit *eit) {
    const int32_t width = eit->width;
    SV_EIT_UNROLLED
    for (int32_t i = 0; i < width; i++) {
        eit->repaired[i] = eit->frame[i];
    }
}

void sv_eit_set_baseline(sv_eit *eit, int32_t age) {
    sv_eit_voltages(eit, eit->repaired, eit->baseline.voltages);
    eit->baseline.age = age;
    set_gains(eit);
}

/* One slew-limited step from a voltage towards a target. */
static int32_t moved_towards(int32_t voltage, int32_t target) {
    const int32_t step = sv_round_shift(target - voltage, SV_EIT_BASELINE_SHIFT);
    return voltage + sv_clamp32(step, (sv_abs(voltage) >> SV_EIT_SLEW_SHIFT) + 1);
}

void sv_eit_update_baseline(sv_eit *eit, const int32_t *early) {
    sv_eit_baseline *baseline = &eit->baseline;
    if ((uint32_t)baseline->age % SV_EIT_BASELINE_PERIOD == 0) {
        const bool settled = baseline->age >= SV_EIT_SETTLED_AGE;
        int32_t *voltages = baseline->voltages;
        for (int32_t i = 0; i < eit->width; i++) {
            voltages[i] =
                settled ? moved_towards(voltages[i], sv_eit_voltage(eit->frame[i])) : early[i];
        }
        set_gains(eit);
    }
    /* Once settled, the age only counts round the period. */
    baseline->age++;
    if (baseline->age == SV_EIT_SETTLED_AGE + SV_EIT_BASELINE_PERIOD) {
        baseline->age = SV_EIT_SETTLED_AGE;
    }
}

void sv_eit_changes(const sv_eit *eit, const int32_t *since, int32_t *changes) {
    const sv_eit_baseline *baseline = &eit->baseline;
    const int32_t width = eit->width;
    for (int32_t i = 0; i < width; i++) {
        const int32_t size = sv_abs(baseline->voltages[i]);
        int32_t difference = sv_eit_voltage(eit->frame[i]) - since[i];
        if (sv_abs(difference) > size) {
            difference = sv_clamp32(difference, sv_max(size, baseline->least));
        }
        changes[i] =
            (shifted(difference, baseline->shifts[i]) * baseline->gains[i]) >> SV_EIT_GAIN_SHIFT;
    }
}

int32_t sv_eit_changed_by(const sv_eit *eit, const int32_t *since, int32_t index, int32_t change) {
    const int32_t gain = eit->baseline.gains[index];
    const int bits = (int)SV_EIT_GAIN_SHIFT - eit->baseline.shifts[index];
    const int32_t difference = gain == 0 ? 0 : sv_quick_ratio(change, gain, bits);
    return sv_clamp32(since[index] + difference, sv_eit_voltage(SV_FULL_SCALE));
}
