#include "loops.h"

#ifdef SV_PORTABLE

sv_eit_products sv_eit_weighted_products(const sv_halfword *pattern, const sv_halfword *weights,
                                         const sv_halfword *values, int32_t count) {
    sv_eit_products sums = {0, 0};
    for (int32_t i = 0; i < count; i++) {
        const int32_t weighted = sv_round_shift((int32_t)weights[i] * pattern[i], SV_EIT_FIT_SHIFT);
        sums.along += weighted * values[i];
        sums.square += weighted * pattern[i];
    }
    return sums;
}

void sv_eit_mix(sv_halfword *target, const sv_halfword *source, int32_t count,
                const sv_eit_mixture *mixture) {
    for (int32_t i = 0; i < count; i++) {
        const int32_t sum = (int32_t)mixture->kept * target[i] + (int32_t)mixture->gain * source[i];
        const int32_t value = sv_round_shift(sum, SV_EIT_DIRECTION_BITS);
        target[i] = (int16_t)sv_clamp_bits(value, mixture->bits);
    }
}

#else

/* The tuned loop finds each weighted element in the high half of its product. */
typedef char fit_shift_is_a_halfword[SV_EIT_FIT_SHIFT == 16 ? 1 : -1];

/* Two elements to a word, which suits a dual multiply-accumulate. */
sv_eit_products sv_eit_weighted_products(const sv_halfword *pattern, const sv_halfword *weights,
                                         const sv_halfword *values, int32_t count) {
    const sv_word *element_pairs = (const sv_word *)(const void *)pattern;
    const sv_word *weight_pairs = (const sv_word *)(const void *)weights;
    const sv_word *value_pairs = (const sv_word *)(const void *)values;
    const sv_word *end = value_pairs + ((count + 1) >> 1);
    const int32_t half = SV_ONE(SV_EIT_FIT_SHIFT - 1);
    int32_t along = 0;
    int32_t square = 0;
    SV_EIT_UNROLLED
    while (value_pairs != end) {
        const int32_t elements = *element_pairs++;
        const int32_t factors = *weight_pairs++;
        const int32_t low = (int32_t)(int16_t)elements * (int16_t)factors + half;
        const int32_t high = (elements >> 16) * (factors >> 16) + half;
        const int32_t weighted = (high & -SV_ONE(16)) | (int32_t)((uint32_t)low >> 16);
        square = sv_dual_mac(square, weighted, elements);
        along = sv_dual_mac(along, weighted, *value_pairs++);
    }
    return (sv_eit_products){along, square};
}

/* Saturation is rare, so it is left to a second loop. The first adds the bound to each sum, which
 * puts any that is in range below twice the bound, and collects the bits of them all. */
void sv_eit_mix(sv_halfword *target, const sv_halfword *source, int32_t count,
                const sv_eit_mixture *mixture) {
    const int16_t kept = mixture->kept;
    const int16_t gain = mixture->gain;
    const int32_t bound = SV_ONE(mixture->bits);
    const int32_t offset = (bound << SV_EIT_DIRECTION_BITS) + SV_ONE(SV_EIT_DIRECTION_BITS - 1);
    const sv_halfword *end = target + count;
    uint32_t all_bits = 0;
    SV_EIT_UNROLLED
    for (sv_halfword *at = target; at != end; at++) {
        const int32_t sum = offset + (int32_t)kept * *at + (int32_t)gain * *source++;
        all_bits |= (uint32_t)sum;
        *at = (int16_t)((sum >> SV_EIT_DIRECTION_BITS) - bound);
    }
    if (all_bits >> SV_EIT_DIRECTION_BITS >= 2 * (uint32_t)bound) {
        for (sv_halfword *at = target; at != end; at++) {
            *at = (int16_t)sv_clamp_between(*at, -bound, bound - 1);
        }
    }
}

#endif
