#include "model.h"

/* Values here are Q15 unless they are marked. */
#define ONE SV_ONE(15)
/* From a Q24 parameter. */
#define TO_Q15 9

/* a * b for a product under 2^31, rounded. */
static inline int32_t times(int32_t a, int32_t b) {
    return (a * b + ONE / 2) >> 15;
}

/* The same for a word of up to 30 bits, rounded down. */
static inline int32_t word_times(int32_t word, int32_t b) {
    return (word >> 15) * b + ((word & (ONE - 1)) * b >> 15);
}

/* exp(j angle) for up to 1.2 radians, by Taylor series that are within 1e-4 up to 0.9. */
static inline sv_point phasor(int32_t angle) {
    const int32_t square = times(angle, angle);
    /* (1 - cos a) / a^2, and (a - sin a) / a^3. */
    const int32_t even = ONE / 2 - (square * (SV_FIT_COS_4 - (square * SV_FIT_COS_6 >> 15)) >> 15);
    const int32_t odd = SV_FIT_SIN_3 - (square * SV_FIT_SIN_5 >> 15);
    return (sv_point){ONE - times(square, even), angle - times(angle, square * odd >> 15)};
}

/* Small CPUs have no divider, so a reciprocal starts from a straight line. Each Newton step,
 * inverse + inverse (1 - inverse value), then squares its relative error. */
static inline int32_t newton_step(int32_t inverse, int32_t value) {
    return inverse + times(inverse, (ONE * ONE - inverse * value) >> 15);
}

/* 1 / value for 0.97 to 4. Three steps bring an error of 23% under the last bit. */
static inline int32_t wide_reciprocal(int32_t value) {
    int32_t inverse = SV_FIT_WIDE_OFFSET - (value * SV_FIT_WIDE_SLOPE >> 8);
    for (int step = 0; step < 3; step++) {
        inverse = newton_step(inverse, value);
    }
    return inverse;
}

/* 1 / value for 1 to 2, within 0.4%. That does no harm in a weight. */
static inline int32_t narrow_reciprocal(int32_t value) {
    return newton_step(SV_FIT_NARROW_OFFSET - (value * SV_FIT_NARROW_SLOPE >> 9), value);
}

void sv_fit_read_point(const sv_sweep *sweep, int32_t index, sv_fit_point *point) {
    point->z.r = sv_sweep_scaled(sweep, sweep->raw->resistance[index]);
    point->z.x = sv_sweep_scaled(sweep, sweep->raw->reactance[index]);
    point->log2_hz = sv_log2_hz(sweep, index);
}

void sv_fit_prepare(sv_fit_model *model) {
    model->rinf = sv_exp2(model->parameters[SV_FIT_LOG2_RINF], 0);
    model->spread = sv_exp2(model->parameters[SV_FIT_LOG2_SPREAD], 0);
    model->alpha = model->parameters[SV_FIT_ALPHA] >> TO_Q15;
    /* The complement is the smaller angle, and swaps the cosine and the sine. */
    const sv_point complement = phasor(times(ONE - model->alpha, SV_FIT_RIGHT_ANGLE));
    model->j_to_alpha = (sv_point){complement.x, complement.r};
}

/* The tissue at one frequency, which is rinf + arc. The arc is symmetric about fc, so only
 * s = (f / fc)^alpha <= 1 needs evaluating. With S = s j^alpha, its distance from the nearer end
 * is spread S / (1 + S) = spread s t. */
typedef struct {
    int32_t octaves; /* Q24: from fc */
    int32_t s;
    sv_point t;
    int32_t rinf; /* scaled as the sweep is, until divide_by_size() */
    sv_point arc; /* likewise */
} tissue_point;

/* t = (cos + s + j sin) / (1 + 2 s cos + s^2), for j^alpha = cos + j sin. */
static inline void evaluate(const sv_fit_model *model, int32_t log2_hz, tissue_point *tissue) {
    const int32_t octaves = log2_hz - model->parameters[SV_FIT_LOG2_FC_HZ];
    const int32_t s_q29 = sv_exp2(-word_times(sv_abs(octaves), model->alpha), 29);
    const int32_t s = s_q29 >> 14;
    const int32_t inverse = wide_reciprocal(ONE + 2 * times(s, model->j_to_alpha.r + (s >> 1)));
    tissue->octaves = octaves;
    tissue->s = s;
    tissue->t.r = times(model->j_to_alpha.r + s, inverse);
    tissue->t.x = times(model->j_to_alpha.x, inverse);
    /* The factor of 8 leaves the result in the product's high word. */
    const int32_t spread_s = (int32_t)(sv_multiply(8 * model->spread, s_q29) >> 32);
    const int32_t from_nearer_end = word_times(spread_s, tissue->t.r);
    tissue->arc.r = octaves < 0 ? model->spread - from_nearer_end : from_nearer_end;
    tissue->arc.x = -word_times(spread_s, tissue->t.x);
    tissue->rinf = model->rinf;
}

/* Dividing the reading and the tissue by the larger of the two keeps every part under 1.1. */
static inline void divide_by_size(sv_point *z, tissue_point *tissue) {
    const int32_t size =
        sv_fit_magnitude(sv_max(sv_abs(z->r), sv_abs(tissue->rinf + tissue->arc.r)),
                         sv_max(sv_abs(z->x), -tissue->arc.x));
    /* This gain and a shift of 14 bring the size to between 1 and 2. */
    const int32_t gain = SV_ONE(30 - sv_bit_length32((uint32_t)size));
    const int32_t weight = narrow_reciprocal(size * gain >> 14);
    tissue->rinf = times(tissue->rinf * gain >> 14, weight);
    tissue->arc.r = times(tissue->arc.r * gain >> 14, weight);
    tissue->arc.x = times(tissue->arc.x * gain >> 14, weight);
    z->r = times(z->r * gain >> 14, weight);
    z->x = times(z->x * gain >> 14, weight);
}

/* With bend = arc (1 - arc / spread), the derivative of the tissue
 *     by ln Rinf    is Rinf,
 *     by ln spread  is arc,
 *     by ln fc      is alpha bend,
 *     by 4 alpha    is -bend ln(j f / fc) / 4,
 *     by the phase  is -j (Rinf + arc) f / top.
 * A shift of 3 takes a value to Q12, and one of 18 a product. */
static inline void differentiate(const sv_fit_model *model, const tissue_point *tissue,
                                 int32_t share_of_top, sv_point *derivatives) {
    const sv_point arc = tissue->arc;
    const int32_t from_nearer_end = tissue->s * tissue->t.r >> 15;
    const sv_point rest = {tissue->octaves < 0 ? from_nearer_end : ONE - from_nearer_end,
                           tissue->s * tissue->t.x >> 15};
    const sv_point bend = {(arc.r * rest.r - arc.x * rest.x) >> 15,
                           (arc.r * rest.x + arc.x * rest.r) >> 15};
    /* Q12. Beyond 8 octaves the bend is too slight to matter. */
    const int32_t octaves = sv_bis_clamp_bits(tissue->octaves >> 12, 15);
    const sv_point logarithm = {octaves * SV_FIT_LN_2 >> 15, SV_FIT_RIGHT_ANGLE >> 3};
    derivatives[SV_FIT_LOG2_RINF] = (sv_point){tissue->rinf >> 3, 0};
    derivatives[SV_FIT_LOG2_SPREAD] = (sv_point){arc.r >> 3, arc.x >> 3};
    derivatives[SV_FIT_LOG2_FC_HZ] =
        (sv_point){bend.r * model->alpha >> 18, bend.x * model->alpha >> 18};
    derivatives[SV_FIT_ALPHA] = (sv_point){(bend.x * logarithm.x - bend.r * logarithm.r) >> 17,
                                           -(bend.r * logarithm.x + bend.x * logarithm.r) >> 17};
    derivatives[SV_FIT_PHASE] =
        (sv_point){arc.x * share_of_top >> 18, -(tissue->rinf + arc.r) * share_of_top >> 18};
}

/* residual = (z exp(j phase f / top) - rinf - arc) / size. */
void sv_fit_residual(const sv_fit_model *model, const sv_fit_point *point, sv_point *residual,
                     sv_point *derivatives) {
    tissue_point tissue;
    evaluate(model, point->log2_hz, &tissue);
    sv_point z = point->z;
    divide_by_size(&z, &tissue);
    const int32_t share_of_top = sv_exp2(point->log2_hz - model->log2_top_hz, 15);
    const sv_point turn = phasor(times(model->parameters[SV_FIT_PHASE] >> TO_Q15, share_of_top));
    const int32_t r = (z.r * turn.r - z.x * turn.x + ONE / 2) >> 15;
    const int32_t x = (z.r * turn.x + z.x * turn.r + ONE / 2) >> 15;
    residual->r = sv_clamp_bits(r - tissue.rinf - tissue.arc.r, SV_FIT_RESIDUAL_BITS);
    residual->x = sv_clamp_bits(x - tissue.arc.x, SV_FIT_RESIDUAL_BITS);
    if (derivatives != NULL) {
        differentiate(model, &tissue, share_of_top, derivatives);
    }
}
