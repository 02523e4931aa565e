/* The bodies of the helpers that run for every point: see sweep.h. */
#ifndef SENSORVET_BIS_SWEEP_INLINE_H
#define SENSORVET_BIS_SWEEP_INLINE_H

SV_INLINE_IF_FAST int32_t sv_sweep_r(const sv_sweep *sweep, int32_t index) {
    return sv_sweep_scaled(sweep, sweep->raw->resistance[index]);
}

SV_INLINE_IF_FAST int32_t sv_sweep_x(const sv_sweep *sweep, int32_t index) {
    return sv_sweep_scaled(sweep, sweep->raw->reactance[index]);
}

SV_INLINE_IF_FAST int32_t sv_log2_hz(const sv_sweep *sweep, int32_t index) {
    return sv_word_log2((uint32_t)sweep->raw->frequency[index]) + sweep->log2_unit_hz;
}

/* (2^12 coarse + fine)^2 / 2^24 = coarse^2 + coarse fine / 2^11, but for the square of `fine`. */
SV_INLINE_IF_FAST int32_t sv_power(int32_t r, int32_t x) {
    const int32_t coarse_r = r >> 12;
    const int32_t coarse_x = x >> 12;
    return coarse_r * coarse_r + coarse_x * coarse_x +
           ((coarse_r * (r & 0xFFF) + coarse_x * (x & 0xFFF)) >> 11);
}

SV_INLINE_IF_FAST int32_t sv_bis_clamp_bits(int32_t value, int bits) {
    return sv_clamp_bits(value, bits);
}

#endif
