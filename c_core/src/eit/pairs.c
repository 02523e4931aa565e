#include "pairs.h"

#include "anchor.h"

/* A pair's set lists the measurements of the first electrode alone, of both, of the second alone.
 */
enum { FIRST, SECOND, FIRST_END, SECOND_START, SET_SIZE, PAIR_WORDS };

static void check_pair(const sv_eit *eit, sv_loader *loader, const sv_word *pair, int32_t longest) {
    sv_require(loader, pair[FIRST] < pair[SECOND] && pair[SECOND] < eit->electrodes &&
                           pair[FIRST_END] <= pair[SECOND_START] &&
                           pair[SECOND_START] <= pair[SET_SIZE] && pair[SET_SIZE] <= longest);
}

void sv_eit_pairs_load(sv_eit *eit, sv_loader *loader) {
    sv_eit_pairs *pairs = &eit->method.pairs;
    const sv_table *table = loader->table;
    const int32_t count = eit->electrodes;
    pairs->limits = sv_load_words(loader, SV_TAG('L', 'I', 'M', 'S'), 2, 0, SV_ONE(16));
    pairs->twins = sv_load_halves(loader, SV_TAG('T', 'W', 'I', 'N'), eit->width, eit->width - 1);
    int32_t half = 0;
    for (int32_t i = 0; loader->status == SV_OK && i < eit->width; i++) {
        half += i <= pairs->twins[i];
    }
    const bool turns = sv_table_section(table, SV_TAG('T', 'U', 'R', 'N')).data != NULL;
    pairs->turn = turns ? sv_load_halves(loader, SV_TAG('T', 'U', 'R', 'N'), half, half - 1) : NULL;
    pairs->pair_count = turns ? count / 2 : count * (count - 1) / 2;
    const int32_t longest = (int32_t)sv_min(
        sv_table_section(table, SV_TAG('S', 'E', 'T', 'S')).size / 2 / (uint32_t)pairs->pair_count,
        half);
    pairs->sets =
        sv_load_halves(loader, SV_TAG('S', 'E', 'T', 'S'), pairs->pair_count * longest, half - 1);
    pairs->pairs = sv_load_words(loader, SV_TAG('P', 'A', 'I', 'R'), pairs->pair_count * PAIR_WORDS,
                                 0, eit->width);
    pairs->precision = sv_load_matrix(loader, SV_TAG('P', 'R', 'E', 'C'), 1, half);
    pairs->inverses =
        sv_load_matrix(loader, SV_TAG('I', 'N', 'V', 'S'), pairs->pair_count, longest);
    sv_require(loader, pairs->precision.rows == half && pairs->inverses.rows == longest);
    for (ptrdiff_t i = 0; loader->status == SV_OK && i < pairs->pair_count; i++) {
        check_pair(eit, loader, pairs->pairs + i * PAIR_WORDS, longest);
    }
    pairs->halves = sv_allot(loader, half, sizeof(int32_t));
    pairs->products = sv_allot(loader, sv_padded(half), sizeof(sv_half));
    pairs->differences = sv_allot(loader, sv_padded(half), sizeof(sv_half));
    pairs->errors = sv_allot(loader, count * count, sizeof(int64_t));
}

/* Narrows the mean of each two twins for `sign` 1, and half their difference for -1. */
static int narrow_twins(const sv_eit *eit, int32_t sign, sv_half *narrow) {
    const sv_eit_pairs *pairs = &eit->method.pairs;
    int32_t half = 0;
    for (int32_t i = 0; i < eit->width; i++) {
        if (i <= pairs->twins[i]) {
            pairs->halves[half++] = (eit->wide[i] + sign * eit->wide[pairs->twins[i]]) >> 1;
        }
    }
    return sv_narrow(pairs->halves, half, SV_NARROW_BITS, narrow);
}

/* `narrow` holds errors times 2^shift. Their squares add up in units of 2^8, saturating. */
static void add_squares(int64_t *sum, const sv_half *narrow, int32_t count, int shift) {
    const int64_t squares = sv_scale(sv_energy(narrow, count), (int)sv_min(-2 * shift - 8, 28));
    *sum = sv_min(*sum + squares, INT64_C(1) << 61);
}

/* `picked` holds the errors of the pair's set. */
static void add_errors(const sv_eit *eit, const sv_word *pair, int32_t turns, int shift) {
    int64_t *errors = eit->method.pairs.errors;
    const int32_t count = eit->electrodes;
    const int32_t i = (pair[FIRST] + turns) % count;
    const int32_t j = (pair[SECOND] + turns) % count;
    add_squares(&errors[i * count + j], eit->picked + pair[SECOND_START],
                pair[SET_SIZE] - pair[SECOND_START], shift);
    /* Opposite electrodes come up twice as the ring turns. */
    if (eit->method.pairs.turn == NULL || 2 * (pair[SECOND] - pair[FIRST]) != count) {
        add_squares(&errors[j * count + i], eit->picked, pair[FIRST_END], shift);
    }
}

static void turn(const sv_eit *eit, sv_half *narrow) {
    const int32_t half = eit->method.pairs.precision.rows;
    sv_gather(narrow, eit->method.pairs.turn, half, eit->narrow);
    for (int32_t i = 0; i < half; i++) {
        narrow[i] = eit->narrow[i];
    }
}

void sv_eit_pairs_judge(sv_eit *eit) {
    const sv_eit_pairs *pairs = &eit->method.pairs;
    const int32_t longest = pairs->inverses.rows;
    sv_eit_changes(eit, eit->anchor, eit->wide);
    const int difference_shift = narrow_twins(eit, -1, pairs->differences);
    int shift = narrow_twins(eit, 1, eit->narrow);
    shift += sv_product(&pairs->precision, 0, eit->narrow, eit->wide);
    shift += sv_narrow(eit->wide, pairs->precision.rows, pairs->inverses.bits, pairs->products);
    for (int32_t turns = 0; turns < (pairs->turn != NULL ? eit->electrodes : 1); turns++) {
        for (int32_t number = 0; number < pairs->pair_count; number++) {
            const sv_word *pair = pairs->pairs + (ptrdiff_t)number * PAIR_WORDS;
            const sv_half *set = pairs->sets + (ptrdiff_t)number * longest;
            sv_gather(pairs->differences, set, longest, eit->picked);
            add_errors(eit, pair, turns, difference_shift);
            sv_gather(pairs->products, set, longest, eit->picked);
            int own_shift = shift + sv_product(&pairs->inverses, number, eit->picked, eit->wide);
            own_shift += sv_narrow(eit->wide, longest, SV_NARROW_BITS, eit->picked);
            add_errors(eit, pair, turns, own_shift);
        }
        if (pairs->turn != NULL) {
            turn(eit, pairs->products);
            turn(eit, pairs->differences);
        }
    }
    sv_eit_age(eit, eit->anchor);
}

void sv_eit_pairs_close(sv_eit *eit, sv_sensor_result *result) {
    const sv_eit_pairs *pairs = &eit->method.pairs;
    result->f_ratio = sv_anova(pairs->errors, eit->electrodes, pairs->limits, -1, result->scores);
    sv_name_sensors(result, eit->reason);
    for (int32_t i = 0; i < eit->electrodes * eit->electrodes; i++) {
        pairs->errors[i] = 0;
    }
}
